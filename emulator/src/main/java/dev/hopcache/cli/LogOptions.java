package dev.hopcache.cli;

import dev.hopcache.jobs.LogNames;
import dev.hopcache.traces.ReadOptions;
import dev.hopcache.traces.TraceReader;
import dev.hopcache.traces.format.LogFormat;
import dev.hopcache.traces.generate.TraceWriter;
import dev.hopcache.traces.generate.Workload;
import dev.hopcache.traces.input.Location;
import dev.hopcache.traces.support.AtomicFile;
import dev.hopcache.traces.support.BadInputException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Parameters;

/** The arguments of every command that reads a log. */
final class LogOptions extends LogReading {
  @Parameters(
      paramLabel = "LOG",
      description = "Logs, folders or archives, compressed or not; - is standard input.")
  List<String> logs = new ArrayList<>();

  TraceReader open(Terminal terminal) {
    return open(readOptions(terminal));
  }

  TraceReader open(ReadOptions options) {
    if (logs.isEmpty()) {
      throw new BadInputException("name a log, or - for standard input");
    }
    List<Location> locations = new ArrayList<>();
    for (String log : logs) {
      locations.add(LogNames.local(log));
    }
    return TraceReader.openAt(locations, options);
  }

  /** Opens the logs, or a generated sample if none was named. */
  TraceReader openOrSample(ReadOptions reading, Terminal terminal) throws IOException {
    if (!logs.isEmpty()) {
      return open(reading);
    }
    ReadOptions options = reading.withFormat(LogFormat.ORACLE_GENERAL);
    terminal.note(
        "no log given, so this is a built-in generated sample; name a log, or - for standard input");
    ByteArrayOutputStream sample = new ByteArrayOutputStream();
    try (TraceWriter writer = TraceWriter.of(LogFormat.ORACLE_GENERAL, sample)) {
      Workload.sample().generate(writer, share -> {});
    }
    return TraceReader.open(
        "a built-in generated sample", new ByteArrayInputStream(sample.toByteArray()), options);
  }

  /** Refuses an output file that cannot be written, or that would replace one of the logs. */
  void checkOutput(Path output) throws IOException {
    checkOutput(output, logs);
  }

  static void checkOutput(Path output, List<String> logs) throws IOException {
    AtomicFile.checkWritable(output);
    if (!Files.isRegularFile(output)) {
      return;
    }
    for (String log : logs) {
      Path input = LogNames.path(log.equals("-") ? "/dev/stdin" : log);
      if (Files.isDirectory(input) && output.toRealPath().startsWith(input.toRealPath())) {
        throw new BadInputException(
            "cannot replace " + output + ": it is in the folder being read");
      }
      if (Files.exists(input) && Files.isSameFile(output, input)) {
        throw new BadInputException("cannot write " + output + ": it is the log being read");
      }
    }
  }
}
