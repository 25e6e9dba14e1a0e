package dev.hopcache.json;

import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hopcache.traces.support.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Reads a user's JSON file, in UTF-8 or UTF-16, with errors that name the place. */
public final class JsonFile {
  private static final int MAX_BYTES = 16 << 20;

  private static final ObjectMapper MAPPER =
      new ObjectMapper()
          .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private JsonFile() {}

  public static JsonNode read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new BadInputException(file + " is larger than the limit of 16 MiB");
      }
      return MAPPER.readTree(bytes);
    } catch (JsonProcessingException e) {
      JsonLocation at = e.getLocation();
      String place = at == null ? "" : ", line " + at.getLineNr() + ", column " + at.getColumnNr();
      throw new BadInputException(file + place + ": not valid JSON: " + e.getOriginalMessage(), e);
    } catch (IOException e) {
      throw BadInputException.of("cannot read " + file, e);
    }
  }

  /** Reads what {@link Json} wrote. */
  public static JsonNode parse(String text) {
    try {
      return MAPPER.readTree(text);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** An object as the maps, lists and plain values that {@link Json} writes. */
  public static Map<String, Object> plain(JsonNode object) {
    return MAPPER.convertValue(object, new TypeReference<>() {});
  }

  /** Refuses a file of another kind, or one from a release that this one cannot know. */
  public static void checkFormat(JsonNode root, String format, int newestVersion) {
    if (!root.path("format").asText().equals(format)) {
      throw new BadInputException(
          "not a " + format + " file: it lacks \"format\": \"" + format + "\"");
    }
    int version = root.path("version").asInt();
    if (version < 1) {
      throw new BadInputException("\"version\" must be a number from 1 to " + newestVersion);
    }
    if (version > newestVersion) {
      throw new BadInputException(
          "it has version %d, and this hopcache reads up to %d; upgrade hopcache"
              .formatted(version, newestVersion));
    }
  }
}
