package dev.hopcache.traces.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hopcache.traces.support.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Compiles the directives by which Squid, Apache and nginx are told their log's layout. */
final class Directives {
  private static final int MAX_CHARS = 8192;
  private static final Pattern KEYWORD = Pattern.compile("(?is)(logformat|log_format)\\s+(.*)");
  private static final Pattern SQUID_SIGN =
      Pattern.compile("%[-\\d.\\[\"'#]*+(>?ru|ts|tl|Ss|<st|>Hs|>a)");

  private static final Pattern BLANKS = Pattern.compile("\\s+");

  /** A clock, fraction or zone that carries on the stamp before it, and is read with that. */
  private static final Pattern STAMP_TAIL =
      Pattern.compile("(?<=\\}t)[ .,:T]?%\\{(?:[mu]sec_frac|%[zTX]|%H:%M:%S)\\}t");

  /** Of two codes for one field, the one listed first counts. */
  private enum Dialect {
    SQUID(
        "%[\"\\['#/]?-?[\\d.]*+(?:\\{[^}]*+\\})?(?:[a-z]+::)?([<>]*+[A-Za-z_]++)(?:\\{[^}]*+\\})?",
        "TIME ts tS tl tg; MILLIS tu; CLIENT >a >A; CODE Ss; STATUS >Hs Hs <Hs; SIZE <st st <bs; METHOD rm >rm <rm; URL ru >ru <ru rp >rp; HOST >rd"),
    APACHE(
        "%[<>!\\d,]*+((?:\\{[^}]*+\\})?[<>]?\\^?[A-Za-z])",
        "TIME t; CLIENT a h {c}a; REQUEST r; METHOD m; URL U; QUERY q; STATUS s; SIZE B b O; HOST {host}i V v; CODE {cache-status}e"),
    NGINX(
        "\\$\\{?(\\w++)\\}?",
        "TIME msec time_iso8601 time_local; CLIENT remote_addr; REQUEST request; METHOD request_method; URL request_uri uri document_uri;"
            + " QUERY args query_string; STATUS status; SIZE body_bytes_sent bytes_sent; HOST host http_host server_name; CODE upstream_cache_status");

    final Pattern code;
    final String meanings;

    Dialect(String code, String meanings) {
      this.code = Pattern.compile("%%|" + code);
      this.meanings = meanings;
    }
  }

  private Directives() {}

  static Template compile(String directive) {
    if (directive.length() > MAX_CHARS) {
      throw new BadInputException("--logformat is limited to " + MAX_CHARS + " characters");
    }
    String text =
        new String(directive.getBytes(UTF_8), ISO_8859_1).replaceAll("\\\\\r?\n", "").trim();
    Dialect dialect =
        SQUID_SIGN.matcher(text).find()
            ? Dialect.SQUID
            : text.contains("$") ? Dialect.NGINX : Dialect.APACHE;
    Matcher keyword = KEYWORD.matcher(text);
    if (keyword.matches()) {
      text =
          dialect == Dialect.SQUID
              ? keyword.group(2).replaceFirst("^[^%\\s]+\\s+", "")
              : unquote(keyword.group(2));
    } else if (text.matches("(?s)'.*';?") || (text.startsWith("\"") && text.contains("\\\""))) {
      text = unquote(text);
    }
    text = text.replace("\\t", "\t").replace("\\\"", "\"").trim();
    // Tabs alone are kept, since the fields between them may hold spaces or be empty.
    String layout =
        BLANKS.matcher(text).replaceAll(run -> run.group().matches("\t+") ? run.group() : " ");
    return template(
        dialect, dialect == Dialect.APACHE ? STAMP_TAIL.matcher(layout).replaceAll("") : layout);
  }

  /** Joins the quoted strings, and drops the names and options around them. */
  private static String unquote(String text) {
    StringBuilder joined = new StringBuilder();
    char quote = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (quote == 0) {
        quote = c == '"' || c == '\'' ? c : 0;
      } else if (c == quote) {
        quote = 0;
      } else {
        joined.append(
            c == '\\' && text.startsWith(String.valueOf(quote), i + 1) ? text.charAt(++i) : c);
      }
    }
    return joined.toString();
  }

  private static Template template(Dialect dialect, String layout) {
    List<String> literals = new ArrayList<>();
    List<String> codes = new ArrayList<>();
    Matcher code = dialect.code.matcher(layout);
    int position = 0;
    while (code.find()) {
      if (code.group(1) != null) {
        literals.add(layout.substring(position, code.start()).replace("%%", "%"));
        codes.add(
            dialect == Dialect.APACHE
                ? code.group(1)
                    .replaceAll("(?i)\\{host\\}", "{host}")
                    .replaceAll("^\\{.*\\}t$", "t")
                : code.group(1));
        position = code.end();
      }
    }
    literals.add(layout.substring(position).replace("%%", "%"));
    List<@Nullable Field> fields = fields(dialect, codes);
    joinTouching(literals, fields, codes);
    if (!FieldValues.suffice(fields)) {
      throw new BadInputException(
          "--logformat, read as "
              + dialect.name().toLowerCase(Locale.ROOT)
              + "'s, has no field for the "
              + (fields.contains(Field.SIZE) ? "URL" : "size of the reply"));
    }
    return new Template(literals, fields);
  }

  private static List<@Nullable Field> fields(Dialect dialect, List<String> codes) {
    List<@Nullable Field> fields = new ArrayList<>(Collections.nCopies(codes.size(), null));
    for (String meaning : dialect.meanings.split("; ", -1)) {
      List<String> words = List.of(meaning.split(" ", -1));
      words.stream()
          .skip(1)
          .filter(codes::contains)
          .findFirst()
          .ifPresent(found -> fields.set(codes.indexOf(found), Field.valueOf(words.get(0))));
    }
    return fields;
  }

  /** Fields with nothing between them, such as %U%q, can only be read as one. */
  private static void joinTouching(
      List<String> literals, List<@Nullable Field> fields, List<String> codes) {
    for (int i = fields.size() - 1; i > 0; i--) {
      if (literals.get(i).isEmpty()) {
        List<@Nullable Field> pair = Arrays.asList(fields.get(i - 1), fields.get(i));
        if (!Arrays.asList(null, Field.HOST, Field.URL, Field.QUERY).containsAll(pair)) {
          throw new BadInputException(
              "--logformat has nothing between "
                  + codes.get(i - 1)
                  + " and "
                  + codes.get(i)
                  + " to tell them apart");
        }
        fields.set(
            i - 1,
            pair.contains(Field.URL) ? Field.URL : pair.contains(Field.QUERY) ? Field.QUERY : null);
        fields.remove(i);
        literals.remove(i);
      }
    }
  }
}
