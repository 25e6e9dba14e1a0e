package dev.hopcache.traces.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One JSON object to a line. A nested key goes by its own name, or by {@code outer.inner}. */
final class JsonLinesParser implements LineParser {
  private static final int MAX_DEPTH = 4;
  private static final int MAX_SHAPES = 64;

  private final FormatHints hints;
  private final FieldValues values;
  private final List<String> names = new ArrayList<>();
  private final List<String> cells = new ArrayList<>();

  /** A log's lines have few sets of keys, and matching names is slow. */
  private final Map<List<String>, Optional<@Nullable Field[]>> shapes = new HashMap<>();

  JsonLinesParser(FormatHints hints, FieldValues values) {
    this.hints = hints;
    this.values = values;
  }

  /** Apart, so that only a line that starts like JSON loads Jackson. */
  private static final class Syntax {
    static final JsonFactory JSON = new JsonFactory();
  }

  @Override
  public boolean parse(byte[] line, int start, int end, LogRecord record) {
    // With a comma after it, the object is one of an array's.
    if (line[start] != '{' || !readCells(line, start, line[end - 1] == ',' ? end - 1 : end)) {
      return false;
    }
    if (shapes.size() > MAX_SHAPES) {
      shapes.clear();
    }
    Optional<@Nullable Field[]> fields = shapes.computeIfAbsent(List.copyOf(names), hints::assign);
    if (fields.isEmpty()) {
      return false;
    }
    values.clear();
    for (int i = 0; i < cells.size(); i++) {
      values.set(fields.get()[i], cells.get(i));
    }
    return values.fill(record);
  }

  private boolean readCells(byte[] line, int start, int end) {
    names.clear();
    cells.clear();
    // Text that is not UTF-8 is taken for Latin-1.
    String text = new String(line, start, end - start, UTF_8);
    try (JsonParser json =
        Syntax.JSON.createParser(
            text.contains("\ufffd") ? new String(line, start, end - start, ISO_8859_1) : text)) {
      json.nextToken();
      readObject(json, "", 1);
      return json.nextToken() == null;
    } catch (IOException e) {
      return false;
    }
  }

  private void readObject(JsonParser json, String prefix, int depth) throws IOException {
    while (json.nextToken() == JsonToken.FIELD_NAME) {
      String name = json.currentName();
      JsonToken token = json.nextToken();
      if (token == JsonToken.START_OBJECT && depth < MAX_DEPTH) {
        readObject(json, prefix + name + ".", depth + 1);
      } else if (token == null || token.isStructStart()) {
        json.skipChildren();
      } else {
        String value =
            token == JsonToken.VALUE_NULL
                ? ""
                : new String(json.getText().strip().getBytes(UTF_8), ISO_8859_1);
        names.add(prefix + name);
        cells.add(value);
      }
    }
  }
}
