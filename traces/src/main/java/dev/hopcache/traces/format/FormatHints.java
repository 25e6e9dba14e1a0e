package dev.hopcache.traces.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hopcache.traces.support.BadInputException;
import dev.hopcache.traces.support.Spelling;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the user has said of a log's layout, where its content cannot tell. Immutable. */
public final class FormatHints {
  public static final FormatHints NONE = new FormatHints(null, Map.of(), "");

  private final @Nullable Template template;
  private final Map<Field, String> columns;
  private final String dateOrder;

  private FormatHints(@Nullable Template template, Map<Field, String> columns, String dateOrder) {
    this.template = template;
    this.columns = columns;
    this.dateOrder = dateOrder;
  }

  /** Takes a Squid logformat, Apache LogFormat or nginx log_format, with or without its keyword. */
  public FormatHints withLogFormat(String directive) {
    return new FormatHints(Directives.compile(directive), columns, dateOrder);
  }

  /** Takes pairs such as {@code url=Address,size=5}: a column's name, or its number from 1. */
  public FormatHints withColumns(String pairs) {
    Map<Field, String> chosen = new EnumMap<>(Field.class);
    for (String pair : pairs.split(",", -1)) {
      String[] parts = pair.split("=", 2);
      if (parts.length < 2 || parts[1].isBlank()) {
        throw new BadInputException(
            "--columns takes pairs such as url=Address,size=5, not '" + pair + "'");
      }
      String field =
          parts[0]
              .strip()
              .replaceFirst("(?i)^bytes$", "size")
              .replaceFirst("(?i)^(key|id)$", "url");
      chosen.put(Spelling.choose("--columns field", field, Field.NAMEABLE), parts[1].strip());
    }
    return new FormatHints(template, chosen, dateOrder);
  }

  /** Settles whether 01/02/2026 has the day first ({@code dmy}) or the month ({@code mdy}). */
  public FormatHints withDateOrder(String order) {
    return new FormatHints(
        template, columns, Spelling.choose("--date-order", order, List.of("dmy", "mdy")));
  }

  /** The formats that these hints leave to choose from. */
  public List<LogFormat> candidates() {
    if (template != null) {
      return List.of(LogFormat.CUSTOM);
    }
    return columns.isEmpty()
        ? LogFormat.DETECTED
        : List.of(LogFormat.W3C, LogFormat.JSON_LINES, LogFormat.CSV);
  }

  Template template() {
    return requireNonNull(template);
  }

  String dateOrder() {
    return dateOrder;
  }

  boolean namesUrl() {
    return columns.containsKey(Field.URL);
  }

  /** Whether the columns are given by number, so that the file needs no header. */
  boolean isPositional() {
    return !columns.isEmpty()
        && columns.values().stream().allMatch(column -> column.matches("\\d{1,4}"));
  }

  /**
   * Each column's field, or null for one that is not used; nothing if URL or size is missing.
   *
   * @throws BadInputException if the names leave in doubt what was requested, or its size
   */
  Optional<@Nullable Field[]> assign(List<String> names) {
    @Nullable Field[] fields = new Field[names.size()];
    for (Map.Entry<Field, String> chosen : columns.entrySet()) {
      int index = indexOf(chosen.getValue(), names);
      if (index < 0) {
        return Optional.empty();
      }
      fields[index] = chosen.getKey();
    }
    for (Field field : Field.values()) {
      int best = -1;
      for (int i = 0; i < fields.length && !columns.containsKey(field); i++) {
        int rank = fields[i] == null ? field.rank(names.get(i)) : -1;
        best = rank >= 0 && (best < 0 || rank < field.rank(names.get(best))) ? i : best;
      }
      if (best >= 0) {
        fields[best] = field;
      }
    }
    List<@Nullable Field> order = Arrays.asList(fields);
    if (!FieldValues.suffice(order)) {
      return Optional.empty();
    }
    String sizeName = names.get(order.indexOf(Field.SIZE));
    if (Field.hasOtherUnit(sizeName)) {
      throw new BadInputException(
          "'"
              + sizeName
              + "' is not in bytes; add a column that is, and name it with --columns size=NAME");
    }
    refuseRival(Field.SIZE, names, order);
    refuseRival(order.contains(Field.REQUEST) ? Field.REQUEST : Field.URL, names, order);
    return Optional.of(fields);
  }

  private void refuseRival(Field field, List<String> names, List<@Nullable Field> order) {
    String chosen = names.get(order.indexOf(field));
    for (int i = 0; i < names.size() && !columns.containsKey(field); i++) {
      if (order.get(i) == null && field.rank(names.get(i)) == field.rank(chosen)) {
        throw new BadInputException(
            "both '%s' and '%s' may hold the %s; say which with --columns %s=NAME, or its number"
                .formatted(chosen, names.get(i), field, field));
      }
    }
  }

  private static int indexOf(String column, List<String> names) {
    String asBytes = new String(column.getBytes(UTF_8), ISO_8859_1);
    for (int i = 0; i < names.size(); i++) {
      if (names.get(i).equalsIgnoreCase(column)
          || names.get(i).equalsIgnoreCase(asBytes)
          || column.equals(Integer.toString(i + 1))) {
        return i;
      }
    }
    for (int i = 0; i < names.size(); i++) {
      String inner = names.get(i).substring(names.get(i).lastIndexOf('.') + 1);
      if (inner.equalsIgnoreCase(column)) {
        return i;
      }
    }
    return -1;
  }
}
