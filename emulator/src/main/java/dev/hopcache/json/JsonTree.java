package dev.hopcache.json;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.hopcache.traces.support.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;

/**
 * Reads JSON that hopcache wrote. Numbers keep their types, so it can be written again as it was.
 */
public final class JsonTree {
  private static final ObjectMapper MAPPER = new ObjectMapper();

  private JsonTree() {}

  public static JsonNode parse(String text) {
    try {
      return MAPPER.readTree(text);
    } catch (JsonProcessingException e) {
      throw new BadInputException("not valid JSON: " + e.getOriginalMessage(), e);
    }
  }

  public static JsonNode read(InputStream in) throws IOException {
    return MAPPER.readTree(in);
  }

  /** An object as maps, lists and plain values. */
  public static Map<String, Object> plain(JsonNode object) {
    return MAPPER.convertValue(object, new TypeReference<>() {});
  }
}
