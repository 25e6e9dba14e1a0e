package dev.hopcache.jobs;

import dev.hopcache.traces.support.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;

/** Notes the files that a job reads when it is opened, which are part of its settings. */
public final class NamedFiles implements UnaryOperator<Path> {
  private static final long MAX_BYTES = 1 << 30;

  private final Set<Path> files = Collections.synchronizedSet(new TreeSet<>());

  @Override
  public Path apply(Path file) {
    files.add(file);
    return file;
  }

  /**
   * What each holds, by its name as typed.
   *
   * @param option the option that needs them, for messages
   */
  public Map<String, byte[]> read(String option) {
    Map<String, byte[]> contents = new TreeMap<>();
    long totalBytes = 0;
    for (Path file : existing()) {
      try {
        totalBytes += Files.size(file);
        if (!Files.isRegularFile(file)) {
          throw new BadInputException(option + " needs " + file + " to be a regular file");
        }
        if (totalBytes > MAX_BYTES) {
          throw new BadInputException(
              file + " takes the plug-ins and other files past the limit of 1 GiB for " + option);
        }
        contents.put(file.toString(), Files.readAllBytes(file));
      } catch (IOException e) {
        throw BadInputException.of("cannot read " + file, e);
      }
    }
    return contents;
  }

  /** Refuses an output that would replace one of them. */
  public void checkOutput(Path output) throws IOException {
    for (Path file : existing()) {
      if (Files.isRegularFile(output) && Files.isSameFile(output, file)) {
        throw new BadInputException("cannot write " + output + ": it is a file being read");
      }
    }
  }

  /** A job that needed a missing one has said so already. */
  private List<Path> existing() {
    return files.stream().filter(Files::exists).toList();
  }
}
