package dev.hopcache.clru;

import dev.hopcache.cache.Goal;
import dev.hopcache.json.ConfigFile;
import dev.hopcache.json.ConfigNode;
import dev.hopcache.json.Json;
import dev.hopcache.json.StoredFormat;
import dev.hopcache.traces.support.BadInputException;
import dev.hopcache.traces.support.ByteSize;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The JSON file in which {@code fit --out} saves size classes. See docs/reference/clru.md. */
public final class LayoutFile {
  private static final StoredFormat FORMAT = new StoredFormat("hopcache-layout", 1);

  private LayoutFile() {}

  public static void write(Path file, SizeClasses classes) {
    FORMAT.write(file, fields(classes));
  }

  /** The boundaries and fractions, named as in the file. */
  public static Map<String, Object> fields(SizeClasses classes) {
    return Json.object(
        "boundaries", classes.boundariesBytes(),
        "fractions", Json.object("hits", classes.hitFractions(), "bytes", classes.byteFractions()));
  }

  public static SizeClasses read(Path file) {
    ConfigNode root = ConfigFile.read(file);
    FORMAT.check(root);
    List<Long> boundaries =
        root.get("boundaries").items().stream().map(node -> node.as(ByteSize::parse)).toList();
    List<Double> hits = fractions(root.get("fractions").get("hits"));
    List<Double> bytes = fractions(root.get("fractions").get("bytes"));
    try {
      SizeClasses classes = new SizeClasses(boundaries, hits, bytes);
      for (Goal goal : Goal.values()) {
        classes.layout(goal); // refuses invalid values now, whichever goal is used later
      }
      return classes;
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
  }

  private static List<Double> fractions(ConfigNode list) {
    return list.items().stream().map(ConfigNode::number).toList();
  }
}
