package dev.hopcache.jobs;

import org.jspecify.annotations.Nullable;

/** A cluster gave up a task or the whole job, through no fault in the input. */
public final class ClusterException extends RuntimeException {
  public ClusterException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
