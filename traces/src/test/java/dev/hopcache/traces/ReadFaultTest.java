package dev.hopcache.traces;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hopcache.traces.input.Location;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReadFaultTest {
  /** A file whose disk fails after the first megabyte. */
  private record Failing(byte[] start) implements Location {
    @Override
    public String name() {
      return "mounted.log";
    }

    @Override
    public Kind kind() {
      return Kind.FILE;
    }

    @Override
    public String identity() {
      return name();
    }

    @Override
    public long sizeBytes() {
      return 2L * start.length;
    }

    @Override
    public List<Location> children() {
      return List.of();
    }

    @Override
    public InputStream open() {
      return new SequenceInputStream(
          new ByteArrayInputStream(start),
          new InputStream() {
            @Override
            public int read() throws IOException {
              throw new IOException("Stale file handle");
            }
          });
    }
  }

  @Test
  void aFaultOfTheStorageIsNoCutOffLog() {
    Location log = new Failing("1 1 1000\n".repeat(120_000).getBytes(UTF_8));
    try (TraceReader reader = TraceReader.openAt(List.of(log), ReadOptions.DEFAULT)) {
      RequestBatch batch = new RequestBatch();
      assertThatThrownBy(
              () -> {
                while (reader.read(batch)) {
                  assertThat(batch.count()).isPositive();
                }
              })
          .hasMessage("cannot read mounted.log: Stale file handle");
    }
  }
}
