package dev.hopcache.jobs;

import dev.hopcache.traces.input.FileWalk;
import dev.hopcache.traces.input.Location;
import dev.hopcache.traces.support.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Turns a sweep's arguments into its list of logs. */
public final class SweepLogs {
  private static final int MAX_LOGS = 20_000;

  private SweepLogs() {}

  /**
   * Each argument is one log, but a lone folder stands for its entries.
   *
   * @param outputs what the sweep writes, which may lie in that folder
   */
  public static List<String> of(
      List<String> typed, Tasks<?, ?> tasks, List<Path> outputs, Consumer<String> warnings) {
    List<String> logs = new ArrayList<>();
    for (String name : typed) {
      logs.addAll(tasks.match(name));
    }
    if (logs.size() == 1 && logs.equals(typed)) {
      logs = entries(logs.get(0), tasks.find(logs.get(0)), outputs);
    }
    if (logs.size() > MAX_LOGS) {
      throw new BadInputException("a sweep takes at most 20,000 logs, not " + logs.size());
    }
    if (Collections.frequency(logs, "-") > 1) {
      throw new BadInputException("standard input (-) can be named only once");
    }
    Set<String> seen = new HashSet<>();
    for (String log : logs) {
      if (!seen.add(LogNames.absolute(log))) {
        warnings.accept(log + " is named again, so it counts again in the ranking");
      }
    }
    return logs;
  }

  private static List<String> entries(String name, Location folder, List<Path> outputs) {
    try {
      if (folder.kind() != Location.Kind.FOLDER) {
        return List.of(name);
      }
      List<String> written = outputs.stream().map(p -> LogNames.absolute(p.toString())).toList();
      List<String> entries =
          FileWalk.entries(folder).stream()
              .map(Location::name)
              .filter(entry -> !written.contains(LogNames.absolute(entry)))
              .toList();
      if (entries.isEmpty()) {
        throw new BadInputException(name + " holds no files");
      }
      return entries;
    } catch (IOException e) {
      throw BadInputException.of("cannot read " + name, e);
    }
  }
}
