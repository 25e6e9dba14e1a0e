package dev.hopcache.jobs;

import java.io.Serializable;

/**
 * What many tasks have in common, as plain data that can be sent to another machine.
 *
 * @param <I> a task's input
 * @param <O> its output, which must not depend on where or how often it runs
 */
public interface Job<I extends Serializable, O extends Serializable> extends Serializable {
  /** Checks the settings, and reads all files but logs. It is called once in each process. */
  Worker<I, O> open(Site site);
}
