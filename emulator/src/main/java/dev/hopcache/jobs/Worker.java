package dev.hopcache.jobs;

/** Runs a job's tasks in one process, on any number of threads. */
public interface Worker<I, O> extends AutoCloseable {
  /** Slow work for all tasks, which a process that runs none leaves out. */
  default void prepare() {}

  O run(I input);

  @Override
  default void close() {}
}
