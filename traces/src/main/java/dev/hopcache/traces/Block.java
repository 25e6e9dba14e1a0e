package dev.hopcache.traces;

import dev.hopcache.traces.input.Bytes;
import dev.hopcache.traces.support.Rethrow;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Whole lines of a file's text, and what they held if they could be parsed on their own. */
final class Block {
  /** Small enough that the bytes are still in the CPU's cache when they are parsed. */
  static final int MAX_BYTES = 1 << 18;

  static final byte[] NO_BYTES = {};

  byte[] bytes;
  int length;

  /** Whether the text has ended or failed here, or has a line that no block can hold. */
  boolean isLast;

  /** What reading threw after these bytes. */
  @Nullable Throwable failure;

  boolean isDone;

  /** Null if the lines must be parsed in their context. */
  @Nullable List<Stretch> stretches;

  long lines;

  Block(byte @Nullable [] spare) {
    bytes = spare == null ? new byte[MAX_BYTES + Bytes.SLACK] : spare;
  }

  /** Takes the line that the block before began, reads on, and returns the one that this begins. */
  byte[] fill(byte[] begunLine, InputStream text) {
    System.arraycopy(begunLine, 0, bytes, 0, begunLine.length);
    length = begunLine.length;
    try {
      while (length < MAX_BYTES && !isLast) {
        int count = text.read(bytes, length, MAX_BYTES - length);
        length += Math.max(0, count);
        isLast = count < 0;
      }
    } catch (IOException e) {
      failure = new UncheckedIOException(e);
    } catch (RuntimeException | Error e) {
      failure = e;
    }
    int linesEnd = length;
    while (linesEnd > 0 && bytes[linesEnd - 1] != '\n') {
      linesEnd--;
    }
    isLast |= failure != null || linesEnd == 0;
    if (isLast) {
      return NO_BYTES;
    }
    byte[] begun = Arrays.copyOfRange(bytes, linesEnd, length);
    length = linesEnd;
    return begun;
  }

  void rethrowFailure() {
    Rethrow.ifAny(failure);
  }
}
