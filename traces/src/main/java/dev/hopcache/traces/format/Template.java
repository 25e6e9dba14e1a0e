package dev.hopcache.traces.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hopcache.traces.input.Bytes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A line's layout: fields with fixed text between them.
 *
 * @param literals the text before each field, and after the last
 * @param fields null for one that is not used
 */
record Template(List<String> literals, List<@Nullable Field> fields) {
  /** A stamp may hold the very text that follows it, such as the space before its zone. */
  private static final int MAX_STAMP_PARTS = 6;

  LineParser newParser(FieldValues values, TimeSpellings times) {
    // An editor or a log shipper may have turned the tabs into spaces.
    Template spaced =
        new Template(literals.stream().map(text -> text.replaceAll("\t+", " ")).toList(), fields);
    return (line, start, end, record) -> {
      String text = new String(line, start, end - start, ISO_8859_1);
      return (text.contains("\t") ? this : spaced).match(text, values, times)
          && values.fill(record);
    };
  }

  private boolean match(String line, FieldValues values, TimeSpellings times) {
    values.clear();
    int position = after(literals.get(0), line, 0);
    for (int i = 0; i < fields.size() && position >= 0; i++) {
      String literal = literals.get(i + 1);
      int end = literal.isEmpty() ? line.length() : find(literal, line, position);
      if (fields.get(i) == Field.TIME && !literal.isEmpty()) {
        end = stampEnd(literal, line, position, end, times);
      } else if (fields.get(i) == Field.REQUEST && literal.startsWith(" ")) {
        // Without quotes, the spaces inside a request do not end it.
        end = find(literal, line, Math.max(position, line.indexOf(" HTTP/", position) + 1));
      }
      if (end < 0) {
        return false;
      }
      values.set(fields.get(i), line.substring(position, end).trim());
      position = after(literal, line, end);
    }
    return position >= 0;
  }

  /** The end of the longest stamp that can be read; only calendar stamps have several parts. */
  private static int stampEnd(
      String literal, String line, int start, int firstEnd, TimeSpellings times) {
    int best = firstEnd;
    int end = firstEnd;
    for (int part = 1; part < MAX_STAMP_PARTS && end >= 0; part++) {
      end = find(literal, line, after(literal, line, end));
      if (end >= 0
          && line.lastIndexOf(':', end) > start
          && times.millis(line.substring(start, end)) != Timestamps.INVALID) {
        best = end;
      }
    }
    return best;
  }

  /** The first place from which the literal follows, outside an escape such as \". */
  private static int find(String literal, String line, int from) {
    for (int i = from; i < line.length(); i++) {
      if (line.charAt(i) == '\\') {
        i++;
      } else if (after(literal, line, i) >= 0) {
        return i;
      } else if (line.charAt(i) == ' ' && literal.startsWith(" ")) {
        i = skipBlanks(line, i) - 1;
      }
    }
    return -1;
  }

  /**
   * The place after the literal, in which a space matches any run of them; -1 if it is not here.
   */
  private static int after(String literal, String line, int start) {
    int position = start;
    for (int i = 0; i < literal.length(); i++) {
      char wanted = literal.charAt(i);
      if (position == line.length()
          || (line.charAt(position) != wanted
              && (wanted != ' ' || line.charAt(position) != '\t'))) {
        return -1;
      }
      position = wanted == ' ' ? skipBlanks(line, position) : position + 1;
    }
    return position;
  }

  private static int skipBlanks(String line, int start) {
    int position = start;
    while (position < line.length() && Bytes.isBlank((byte) line.charAt(position))) {
      position++;
    }
    return position;
  }
}
