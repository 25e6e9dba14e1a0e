package dev.hopcache.jobs;

import dev.hopcache.network.Units;
import dev.hopcache.network.simulation.Scenario;
import dev.hopcache.traces.support.ByteSize;
import dev.hopcache.traces.support.Spelling;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The options that {@code network} and {@code evolve} share, as typed. */
public record NetworkSettings(
    String file,
    @Nullable String size,
    @Nullable String bandwidth,
    @Nullable String duration,
    @Nullable String pace,
    @Nullable String packets,
    List<String> logs,
    ReadSettings reading,
    List<String> plugins)
    implements Serializable {

  Scenario.Overrides overrides() {
    return new Scenario.Overrides(
        Optional.ofNullable(size).map(ByteSize::parse),
        Optional.ofNullable(bandwidth).map(Units::bytesPerSecond),
        Optional.ofNullable(duration).map(Units::seconds),
        Optional.ofNullable(pace)
            .map(p -> Spelling.choose("--pace", p, List.of("timed", "serial"))),
        Optional.ofNullable(packets)
            .map(p -> Spelling.choose("--packets", p, List.of("trains", "single"))));
  }
}
