package dev.hopcache.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hopcache.jobs.LogNames;
import dev.hopcache.json.ConfigFile;
import dev.hopcache.json.Json;
import dev.hopcache.json.JsonTree;
import dev.hopcache.json.StoredFormat;
import dev.hopcache.traces.input.FileWalk;
import dev.hopcache.traces.support.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The folder in which a sweep keeps one file for each log and set of options. */
public final class ResultFolder {
  private static final StoredFormat FORMAT = new StoredFormat("hopcache-sweep", 1);
  private static final int MAX_STEM_CHARS = 100;

  private static final String RELEASE =
      String.valueOf(ResultFolder.class.getPackage().getImplementationVersion());

  private final Set<String> otherReleases = new HashSet<>();
  private final Path folder;
  private final Map<String, String> options;

  /** A log's result, and the hash of the content that it came from. */
  record Saved(String contentHash, LogResult result) {}

  /** Makes the folder if it is missing. */
  public ResultFolder(Path folder, Map<String, String> options) {
    this.folder = folder;
    this.options = new TreeMap<>(options);
    if (Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new BadInputException("cannot save results in " + folder + ": it is not a folder");
    }
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    } catch (IOException e) {
      throw BadInputException.of("cannot make the folder " + folder, e);
    }
    if (!Files.isWritable(folder)) {
      throw new BadInputException("cannot save results in " + folder + ": permission denied");
    }
  }

  /** Nothing if there is no file or a damaged one. One from a later release is refused. */
  Optional<Saved> read(String log, Grid grid, Consumer<String> warnings) {
    Path file = file(log);
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    boolean newer = false;
    try {
      String text = ConfigFile.readText(file);
      JsonNode root = JsonTree.parse(text);
      newer = root.path("version").asInt() > FORMAT.version();
      FORMAT.check(ConfigFile.parse(file, text));
      String release = root.path("hopcache").asText();
      if (!release.equals(RELEASE) && otherReleases.add(release)) {
        warnings.accept(
            "%s holds results from hopcache %s, which are reused; delete them to have them worked out again"
                .formatted(folder, release));
      }
      List<String> noted = new ArrayList<>();
      root.path("warnings").forEach(warning -> noted.add(warning.asText()));
      return Optional.of(
          new Saved(
              root.path("contentHash").asText(),
              new LogResult(log, root.path("replay"), noted, grid)));
    } catch (BadInputException e) {
      if (newer) {
        throw e;
      }
      warnings.accept(
          "%s is damaged, so %s is replayed again: %s".formatted(file, log, e.getMessage()));
      return Optional.empty();
    }
  }

  void write(Saved saved) {
    LogResult result = saved.result();
    FORMAT.write(
        file(result.log()),
        Json.object(
            "hopcache", RELEASE,
            "log", result.log(),
            "options", options,
            "contentHash", saved.contentHash(),
            "warnings", result.warnings(),
            "replay", result.replay()));
  }

  /** Later releases must find these files, so the name's recipe is part of the format. */
  private Path file(String log) {
    String absolute = LogNames.absolute(log);
    StringBuilder key = new StringBuilder(absolute);
    options.forEach((name, value) -> key.append('\0').append(name).append('\0').append(value));
    String stem = FileWalk.lastName(absolute).replaceAll("[^A-Za-z0-9._-]|^[.-]", "_");
    return folder.resolve(
        stem.substring(0, Math.min(stem.length(), MAX_STEM_CHARS))
            + "-"
            + ContentHash.of(key.toString().getBytes(UTF_8)).substring(0, 16)
            + ".json");
  }
}
