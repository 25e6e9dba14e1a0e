package dev.hopcache.forecast;

import dev.hopcache.traces.support.Rethrow;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** Spreads a forecast's passes over the cores. What a worker throws reaches the caller. */
final class Workers {
  private static final int BATCHES_AHEAD = 16;

  private Workers() {}

  /** Fills batches on this thread while another consumes them, in order. */
  static <R extends Rows> void pipe(Supplier<R> empty, Predicate<R> fill, Consumer<R> consumer) {
    ExecutorService helper = threads(1);
    try {
      Queue<Future<R>> handedOver = new ArrayDeque<>();
      while (true) {
        R rows = handedOver.size() < BATCHES_AHEAD ? empty.get() : await(handedOver.remove());
        if (!fill.test(rows)) {
          handedOver.forEach(Workers::await);
          return;
        }
        handedOver.add(helper.submit(() -> consumer.accept(rows), rows));
      }
    } finally {
      helper.shutdownNow();
    }
  }

  /** The tasks' results in order. {@code done} hears how many have been collected. */
  static <T> List<T> all(List<Supplier<T>> tasks, int threadCount, IntConsumer done) {
    ExecutorService pool = threads(threadCount);
    try {
      List<Future<T>> started = new ArrayList<>();
      for (Supplier<T> task : tasks) {
        started.add(pool.submit(task::get));
      }
      List<T> results = new ArrayList<>();
      for (Future<T> result : started) {
        done.accept(results.size());
        results.add(await(result));
      }
      return results;
    } finally {
      pool.shutdownNow();
    }
  }

  private static ExecutorService threads(int count) {
    return Executors.newFixedThreadPool(
        count,
        work -> {
          Thread thread = new Thread(work, "forecast");
          thread.setDaemon(true);
          return thread;
        });
  }

  private static <T> T await(Future<T> result) {
    try {
      return result.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the forecast was interrupted");
    } catch (ExecutionException e) {
      throw Rethrow.unchecked(e.getCause());
    }
  }
}
