package dev.hopcache.jobs;

import java.io.Serializable;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;

/** Runs jobs on other machines. The cluster module provides it, through {@link ServiceLoader}. */
public interface Cluster {
  /**
   * How to reach a cluster.
   *
   * @param patience how long to wait for the master, and at any time for an executor
   * @param verbose whether the cluster's own log is shown
   */
  record Access(String master, Duration patience, boolean verbose, Consumer<String> warnings) {}

  /** {@code files} are those that the job reads when it is opened, by their names as typed. */
  <I extends Serializable, O extends Serializable> Tasks<I, O> start(
      Job<I, O> job, Map<String, byte[]> files, Access access);
}
