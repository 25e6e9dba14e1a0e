package dev.hopcache.cli;

import dev.hopcache.jobs.NetworkSettings;
import dev.hopcache.jobs.OpenNetwork;
import dev.hopcache.jobs.Site;
import dev.hopcache.replay.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that {@code network} and {@code evolve} share. */
final class NetworkOptions {

  @Parameters(paramLabel = "FILE", description = "A network in YAML or JSON, or a GraphML file.")
  Path file = Path.of("");

  @Option(
      names = {"-s", "--size"},
      order = 20,
      paramLabel = "S",
      description = "The size of every cache, in place of the file's.")
  @Nullable String size;

  @Option(
      names = "--bandwidth",
      order = 21,
      paramLabel = "B",
      description = "The bandwidth of every link, such as 100Mbit, in place of the file's.")
  @Nullable String bandwidth;

  @Option(
      names = "--duration",
      order = 22,
      paramLabel = "T",
      description = "How long generated demand lasts, such as 100s, in place of the file's.")
  @Nullable String duration;

  @Option(
      names = "--pace",
      order = 23,
      paramLabel = "timed|serial",
      description = "Requests start at their own times, or each after the last has finished.")
  @Nullable String pace;

  @Option(
      names = "--packets",
      order = 24,
      paramLabel = "trains|single",
      description = "A reply's packets stay together in queues, or interleave (far slower).")
  @Nullable String packets;

  @Option(
      names = "--log",
      order = 49,
      paramLabel = "LOG",
      description = "Take the demand from a log, folder or archive; may be repeated.")
  List<String> logs = new ArrayList<>();

  @Mixin LogReading reading = new LogReading();
  @Mixin PluginOptions plugins = new PluginOptions();

  @Option(
      names = "--seed",
      order = 60,
      paramLabel = "N",
      description = "For all that is drawn at random (default: 1).")
  long seed = 1;

  @Option(names = "--json", order = 61, description = "Print JSON in place of the text.")
  boolean json;

  @Option(
      names = "--html",
      order = 63,
      paramLabel = "FILE",
      description = "Also write a page with charts.")
  @Nullable Path html;

  String name() {
    return String.valueOf(file.getFileName());
  }

  NetworkSettings settings() {
    return new NetworkSettings(
        file.toString(),
        size,
        bandwidth,
        duration,
        pace,
        packets,
        logs,
        reading.settings(),
        plugins.names());
  }

  OpenNetwork open(Terminal terminal, Progress progress) throws IOException {
    OpenNetwork network =
        new OpenNetwork(settings(), Site.local(plugins.files, terminal::warn, progress));
    checkOutput(html, network);
    network.readLog();
    return network;
  }

  /** Refuses an output file that cannot be written, or that would replace an input. */
  void checkOutput(@Nullable Path output, OpenNetwork network) throws IOException {
    if (output != null) {
      LogOptions.checkOutput(output, network.logs());
      plugins.files.checkOutput(output);
    }
  }
}
