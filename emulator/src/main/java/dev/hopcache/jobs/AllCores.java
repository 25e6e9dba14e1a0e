package dev.hopcache.jobs;

import dev.hopcache.traces.support.Rethrow;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.DoubleConsumer;
import java.util.function.Function;

/** Runs independent tasks on all cores. */
public final class AllCores {
  private AllCores() {}

  /** The results in the order of the inputs. Progress, from 0 to 1, is told on this thread. */
  public static <T, R> List<R> map(List<T> inputs, Function<T, R> task, DoubleConsumer progress) {
    ExecutorService pool = newPool();
    try {
      List<Future<R>> futures = new ArrayList<>();
      for (T input : inputs) {
        futures.add(pool.submit(() -> task.apply(input)));
      }
      List<R> results = new ArrayList<>();
      for (Future<R> future : futures) {
        progress.accept((double) results.size() / inputs.size());
        results.add(future.get());
      }
      return results;
    } catch (ExecutionException e) {
      throw Rethrow.unchecked(e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("interrupted", e);
    } finally {
      pool.shutdownNow();
    }
  }

  /** A thread for each core. */
  static ExecutorService newPool() {
    return Executors.newFixedThreadPool(
        Runtime.getRuntime().availableProcessors(),
        work -> {
          Thread thread = new Thread(work, "simulation");
          thread.setDaemon(true);
          return thread;
        });
  }
}
