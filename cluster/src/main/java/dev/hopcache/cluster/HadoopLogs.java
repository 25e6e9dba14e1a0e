package dev.hopcache.cluster;

import dev.hopcache.jobs.LogNames;
import dev.hopcache.traces.input.Location;
import dev.hopcache.traces.support.BadInputException;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.spark.util.SerializableConfiguration;

/** Finds logs in Hadoop's file systems, with the driver's settings and working folder. */
final class HadoopLogs implements Serializable {
  private static final long serialVersionUID = 1;

  private final SerializableConfiguration settings;
  private final String workingFolder = System.getProperty("user.dir");

  HadoopLogs(Configuration settings) {
    this.settings = new SerializableConfiguration(settings);
  }

  /** A name without a scheme is a file, as it is without Spark, whatever fs.defaultFS says. */
  Location find(String log) {
    if (log.equals("-")) {
      throw new BadInputException(
          "Spark's executors cannot read standard input; save it as a file");
    }
    try {
      if (LogNames.isRemote(log)) {
        return new HadoopLocation(log, new Path(log), settings.value());
      }
    } catch (IllegalArgumentException e) {
      throw new BadInputException("cannot read " + log + ": " + e.getMessage(), e);
    }
    java.nio.file.Path typed = LogNames.path(log);
    return new MountedLocation(
        typed, java.nio.file.Path.of(workingFolder).resolve(typed), settings.value());
  }

  /** A name that matches nothing is kept, to be reported like any missing log. */
  List<String> match(String log, Consumer<String> warnings) {
    if (!LogNames.isRemote(log) || !log.matches("(?s).*[*?\\[{].*")) {
      return List.of(log);
    }
    try {
      Path pattern = new Path(log);
      FileStatus[] found = HadoopLocation.fileSystem(pattern, settings.value()).globStatus(pattern);
      List<String> names =
          Stream.ofNullable(found)
              .flatMap(Stream::of)
              .map(FileStatus::getPath)
              .filter(path -> !path.getName().startsWith("."))
              .map(Path::toString)
              .sorted()
              .toList();
      return names.isEmpty() ? List.of(log) : names;
    } catch (IOException | IllegalArgumentException e) {
      warnings.accept("cannot list " + log + ": " + Messages.firstLine(e));
      return List.of(log);
    }
  }
}
