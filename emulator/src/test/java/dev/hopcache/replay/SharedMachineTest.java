package dev.hopcache.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hopcache.policy.PolicyCatalog;
import dev.hopcache.traces.ReadOptions;
import dev.hopcache.traces.TraceReader;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Phaser;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class SharedMachineTest {
  private static final int LOGS = 4;

  private final AtomicInteger opened = new AtomicInteger();
  private final AtomicInteger reading = new AtomicInteger();
  private final Replay replay =
      new Replay(PolicyCatalog.builtIn().parseList("lru"), List.of(Amount.parseSize("100%")));

  /** Each object twice. */
  private static byte[] trace(int objects) {
    StringBuilder lines = new StringBuilder();
    for (int i = 0; i < 2 * objects; i++) {
      lines.append("1 ").append(i % objects).append(" 10\n");
    }
    return lines.toString().getBytes(UTF_8);
  }

  private TraceReader open(byte[] trace) {
    opened.incrementAndGet();
    return TraceReader.open("trace", new ByteArrayInputStream(trace), ReadOptions.DEFAULT);
  }

  private static <T> List<T> together(Callable<T> task) throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(LOGS);
    try {
      List<T> results = new ArrayList<>();
      for (Future<T> result :
          pool.invokeAll(Collections.nCopies(LOGS, task), 60, TimeUnit.SECONDS)) {
        results.add(result.get());
      }
      return results;
    } finally {
      pool.shutdownNow();
    }
  }

  /** Holds up each log's first opening until all have their share. */
  private List<Long> hitsSideBySide(byte[] trace) throws Exception {
    SharedMachine machine = new SharedMachine(LOGS, LOGS * 48L << 20);
    Phaser allAdmitted = new Phaser(LOGS);
    Supplier<TraceReader> opener =
        () -> {
          if (allAdmitted.getPhase() == 0) {
            allAdmitted.arriveAndAwaitAdvance();
          }
          return open(trace);
        };
    return together(() -> machine.replay(replay, opener, false).rows().get(0).counts().hits());
  }

  @Test
  void smallLogsRunSideBySideAndOnce() throws Exception {
    assertThat(hitsSideBySide(trace(1000))).containsOnly(1000L);
    assertThat(opened).hasValue(LOGS);
  }

  @Test
  void aLogThatOutgrowsItsShareStartsAgainWithTheSameResult() throws Exception {
    assertThat(hitsSideBySide(trace(210_000))).containsOnly(210_000L);
    assertThat(opened).hasValueBetween(LOGS + 1, 2 * LOGS);
  }

  @Test
  void aSmallHeapOrAPipeMeansOneLogAtATime() throws Exception {
    Supplier<TraceReader> opener =
        () -> {
          assertThat(reading.incrementAndGet()).isOne();
          LockSupport.parkNanos(20_000_000);
          reading.decrementAndGet();
          return open(trace(10));
        };
    SharedMachine small = new SharedMachine(LOGS, 64L << 20);
    together(() -> small.replay(replay, opener, false));
    SharedMachine large = new SharedMachine(LOGS, 64L << 30);
    together(() -> large.replay(replay, opener, true));
    assertThat(opened).hasValue(2 * LOGS);
  }

  @Test
  void runningOutOfMemoryIsFinalOnlyWithTheWholeHeap() {
    SharedMachine machine = new SharedMachine(LOGS, 1L << 30);
    Supplier<TraceReader> hopeless =
        () -> {
          opened.incrementAndGet();
          throw new OutOfMemoryError();
        };
    assertThatThrownBy(() -> machine.replay(replay, hopeless, false))
        .isInstanceOf(OutOfMemoryError.class);
    assertThat(opened).hasValue(2);
    assertThat(machine.replay(replay, () -> open(trace(10)), true).rows()).hasSize(1);
  }
}
