package dev.hopcache.traces;

import dev.hopcache.traces.format.LineParser;
import dev.hopcache.traces.format.LogFormat;
import dev.hopcache.traces.format.LogRecord;
import dev.hopcache.traces.format.OracleGeneral;
import dev.hopcache.traces.input.Input;
import dev.hopcache.traces.input.LineReader;
import dev.hopcache.traces.support.BadInputException;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A file whose format and first timestamp are known. */
record LogFile(Input input, LogFormat format, long firstTimeMillis) {
  private static final int SAMPLED_LINES = 200;

  /** A freshly rotated log may hold no more than the start of its first line. */
  private static final int CUT_LINE_BYTES = 8192;

  /** Oldest first. Of two that start together, the one that was rotated more often is older. */
  static final Comparator<LogFile> ORDER =
      (a, b) ->
          a.firstTimeMillis != b.firstTimeMillis
              ? Long.compare(a.firstTimeMillis, b.firstTimeMillis)
              : Integer.compare(b.rotation(), a.rotation());

  /**
   * Looks at the start of the input; nothing if it has no whole line.
   *
   * @throws BadInputException if it fits none of the formats that the options allow
   */
  static Optional<LogFile> identify(Input input, ReadOptions options, boolean alone) {
    List<LogFormat> formats = options.formats();
    byte[] head = input.peek().head();
    if (formats.contains(LogFormat.ORACLE_GENERAL) && OracleGeneral.resembles(head)) {
      return Optional.of(
          new LogFile(input, LogFormat.ORACLE_GENERAL, OracleGeneral.timeMillis(head, 0)));
    }
    LogFile best = null;
    int bestCount = 0;
    for (LogFormat format : formats) {
      if (format.isNamed() && bestCount > SAMPLED_LINES / 2) {
        break; // beyond doubt, and these parsers are slow to load
      }
      LongList times = sampleTimes(input, format, options);
      if (times.size() > bestCount) {
        bestCount = times.size();
        best = new LogFile(input, format, times.getLong(0));
      }
    }
    if (best != null) {
      return Optional.of(best);
    }
    LineReader lines = new LineReader(input.name(), new ByteArrayInputStream(head));
    while (lines.next()) {
      if (!lines.isBlankOrComment()
          && (lines.terminated() || alone || head.length > CUT_LINE_BYTES)) {
        throw unrecognised(input, formats, lines);
      }
    }
    return Optional.empty();
  }

  String name() {
    return input.name();
  }

  Decoder open(ReadOptions options, LineTally tally) {
    Optional<LineParser> parser = format.newParser(options.hints(), input.peek().head());
    return parser.isPresent()
        ? new TextDecoder(this, parser.get(), options, tally)
        : new OracleGeneralDecoder(this, options, tally);
  }

  /** The warning for a file that could be read only as far as {@code place}. */
  String damage(String place, IOException fault) {
    return BadInputException.of(name() + " is cut off or damaged at " + place, fault).getMessage()
        + "; the results cover what came before";
  }

  /** The times of those among the first lines that parse in this format. */
  private static LongList sampleTimes(Input input, LogFormat format, ReadOptions options) {
    LongList times = new LongArrayList();
    Optional<LineParser> parser = format.newParser(options.hints(), input.peek().head());
    LineReader lines = new LineReader(input.name(), new ByteArrayInputStream(input.peek().head()));
    LogRecord record = new LogRecord();
    while (parser.isPresent()
        && lines.next()
        && (times.isEmpty() || lines.number() <= SAMPLED_LINES)) {
      if (!parser.get().skips(lines.bytes(), lines.start(), lines.end())
          && TextDecoder.parse(input.name(), parser.get(), lines, record)) {
        times.add(record.timeMillis);
      }
    }
    return times;
  }

  private static BadInputException unrecognised(
      Input input, List<LogFormat> formats, LineReader lines) {
    return new BadInputException(
        "%s %s. It starts with line %d: %s"
            .formatted(input.name(), problem(formats), lines.number(), lines.excerpt()));
  }

  private static String problem(List<LogFormat> formats) {
    if (formats.contains(LogFormat.CUSTOM)) {
      return "does not match --logformat";
    }
    if (formats.size() == 1) {
      return "is not in the " + formats.get(0) + " format; leave out --format to detect it";
    }
    if (!formats.contains(LogFormat.SQUID)) {
      return "has no row with the columns that --columns names";
    }
    return "is not a log in a known format "
        + formats
        + "; describe a custom layout with --logformat, or name a table's columns as in --columns url=NAME,size=NAME";
  }

  /** The 2 of access.log.2.gz. */
  private int rotation() {
    Matcher number = Pattern.compile("log\\.(\\d{1,4})(\\.\\w+)?$").matcher(name());
    return number.find() ? Integer.parseInt(number.group(1)) : -1;
  }
}
