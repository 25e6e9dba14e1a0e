package dev.hopcache.traces.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.hopcache.traces.input.Bytes;
import dev.hopcache.traces.support.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Tables: CSV and its kin under a header row, and W3C extended logs under {@code #Fields:}. */
final class TableParser implements LineParser {
  private static final String FIELDS = "#Fields:";
  private static final int MAX_LINES_ABOVE_HEADER = 20;

  private final boolean w3c;
  private final FormatHints hints;
  private final FieldValues values;
  private @Nullable Field[] fields = {};
  private int cellsNeeded;
  private char separator;
  private String header = "";
  private int linesAbove;

  /** What is wrong with the header. It waits for {@link #parse}, whose errors get their place. */
  private @Nullable BadInputException refusal;

  TableParser(boolean w3c, FormatHints hints, FieldValues values) {
    this.w3c = w3c;
    this.hints = hints;
    this.values = values;
  }

  @Override
  public boolean skips(byte[] line, int start, int end) {
    try {
      return isHeaderOrFiller(line, start, end);
    } catch (BadInputException e) {
      refusal = e;
      return false;
    }
  }

  private boolean isHeaderOrFiller(byte[] line, int start, int end) {
    if (w3c) {
      if (Bytes.startsWith(line, start, end, FIELDS)) {
        fields = new Field[0];
        adopt(text(line, start + FIELDS.length(), end).strip(), ' ');
      }
      return LineParser.super.skips(line, start, end);
    }
    String text = row(line, start, end);
    if (text.chars().allMatch(c -> ",;\t|\" ".indexOf(c) >= 0) || text.equals(header)) {
      return true; // a spreadsheet's empty row, or the header of a file that was appended
    }
    if (fields.length > 0 || ++linesAbove > MAX_LINES_ABOVE_HEADER) {
      return LineParser.super.skips(line, start, end);
    }
    for (char candidate : ",;\t|".toCharArray()) {
      if (adopt(text, candidate)) {
        header = hints.isPositional() && parse(line, start, end, new LogRecord()) ? "" : text;
        return !header.isEmpty();
      }
    }
    return true; // a title; if no header follows, no line parses
  }

  @Override
  public boolean parse(byte[] line, int start, int end, LogRecord record) {
    if (refusal != null) {
      throw refusal;
    }
    if (fields.length == 0) {
      return false;
    }
    List<String> cells = split(row(line, start, end), separator);
    // The reader trims a line, and so drops the tabs of empty cells at its end.
    if (cells.size() < (separator == '\t' ? cellsNeeded : fields.length) || hasExtraCells(cells)) {
      return false;
    }
    values.clear();
    for (int i = 0; i < fields.length; i++) {
      values.set(fields[i], i < cells.size() ? cells.get(i) : "");
    }
    return values.fill(record);
  }

  /** An unquoted separator has shifted the columns. */
  private boolean hasExtraCells(List<String> cells) {
    return !hints.isPositional()
        && cells.stream().skip(fields.length).anyMatch(cell -> !cell.isEmpty());
  }

  private boolean adopt(String names, char candidate) {
    List<String> cells = split(names, candidate);
    Optional<@Nullable Field[]> assigned = hints.assign(cells);
    if (assigned.isPresent()) {
      fields = assigned.get();
      separator = candidate;
      List<@Nullable Field> order = Arrays.asList(fields);
      cellsNeeded = 1 + Math.max(order.indexOf(Field.URL), order.indexOf(Field.REQUEST));
      int length = cells.size();
      while (cells.get(length - 1).isEmpty() && fields[length - 1] == null) {
        length--;
      }
      fields = Arrays.copyOf(fields, length);
    }
    return assigned.isPresent();
  }

  /** Trimmed cells. A space as the separator stands for any run of spaces and tabs. */
  private static List<String> split(String line, char separator) {
    List<String> cells = new ArrayList<>();
    StringBuilder cell = new StringBuilder();
    boolean quoted = false;
    boolean begun = false;
    for (int i = 0; i < line.length(); i++) {
      char c = line.charAt(i);
      if (quoted && line.startsWith("\"\"", i)) {
        cell.append(line.charAt(i++));
      } else if (c == '"' && (quoted || !begun)) {
        quoted = !quoted;
        begun = true;
      } else if (quoted || !separates(c, separator)) {
        cell.append(c);
        begun |= c != ' ';
      } else if (begun || separator != ' ') {
        cells.add(trimmed(cell));
        cell.setLength(0);
        begun = false;
      }
    }
    cells.add(trimmed(cell));
    return cells;
  }

  private static boolean separates(char c, char separator) {
    return c == separator || (separator == ' ' && c == '\t');
  }

  /** Also of no-break spaces, which text pasted from a page brings along. */
  private static String trimmed(StringBuilder cell) {
    String text = cell.toString().trim();
    while (text.endsWith("\u00c2\u00a0") || text.startsWith("\u00c2\u00a0")) {
      text =
          (text.startsWith("\u00c2\u00a0")
                  ? text.substring(2)
                  : text.substring(0, text.length() - 2))
              .trim();
    }
    return text;
  }

  /** The line with the tabs of empty cells at its start, which the reader has passed over. */
  private static String row(byte[] line, int start, int end) {
    int first = start;
    while (first > 0 && Bytes.isBlank(line[first - 1])) {
      first--;
    }
    return text(line, first, end);
  }

  private static String text(byte[] line, int start, int end) {
    return new String(line, start, end - start, ISO_8859_1);
  }
}
