package dev.hopcache.json;

import dev.hopcache.traces.support.AtomicFile;
import java.nio.file.Path;
import java.util.Map;

/** A kind of JSON file that hopcache saves, which starts with its name and version. */
public record StoredFormat(String name, int version) {
  /** Writes the file atomically. */
  public void write(Path file, Map<String, Object> fields) {
    Map<String, Object> document = Json.object("format", name, "version", version);
    document.putAll(fields);
    AtomicFile.write(file, out -> Json.write(document, out));
  }

  /** Whether the document has this name, in any version. */
  public boolean names(ConfigNode root) {
    return root.isMap() && root.find("format").filter(node -> node.isText(name)).isPresent();
  }

  /** Refuses a document of another kind, or one that a later release saved. */
  public void check(ConfigNode root) {
    if (!names(root)) {
      throw root.error("not a %s file: it lacks \"format\": \"%s\"".formatted(name, name));
    }
    root.get("version");
    root.checkVersion(version);
  }
}
