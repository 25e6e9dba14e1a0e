package dev.hopcache.cluster;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerExecutorRemoved;
import org.apache.spark.scheduler.SparkListenerTaskEnd;

/** Collects, on Spark's thread, what the user is shown on ours. */
final class ClusterEvents extends SparkListener {
  private final AtomicLong finishedTasks = new AtomicLong();
  private final Queue<String> warnings = new ConcurrentLinkedQueue<>();

  @Override
  public void onTaskEnd(SparkListenerTaskEnd task) {
    if (task.taskInfo().successful()) {
      finishedTasks.incrementAndGet();
    }
  }

  @Override
  public void onExecutorRemoved(SparkListenerExecutorRemoved executor) {
    warnings.add(
        "executor %s is gone, and Spark runs its unfinished tasks again: %s"
            .formatted(executor.executorId(), Messages.firstLine(executor.reason())));
  }

  long finishedTasks() {
    return finishedTasks.get();
  }

  void drainWarnings(Consumer<String> listener) {
    for (String warning = warnings.poll(); warning != null; warning = warnings.poll()) {
      listener.accept(warning);
    }
  }
}
