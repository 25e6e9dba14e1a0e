package dev.hopcache.traces.support;

import org.jspecify.annotations.Nullable;

/** Hands on what was caught earlier, or on another thread. Only a checked exception is wrapped. */
public final class Rethrow {
  private Rethrow() {}

  public static void ifAny(@Nullable Throwable failure) {
    if (failure != null) {
      throw unchecked(failure);
    }
  }

  /** For a {@code throw} statement. An {@link Error} is thrown here already. */
  public static RuntimeException unchecked(@Nullable Throwable failure) {
    if (failure instanceof Error error) {
      throw error;
    }
    return failure instanceof RuntimeException exception
        ? exception
        : new IllegalStateException(failure);
  }
}
