package dev.hopcache.traces.format;

import java.net.URL;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a column of a log can hold, and the names that it usually goes by. */
enum Field {
  /** Before {@link #TIME}, which a log with both has as a time of day. */
  DATE("date", "day"),
  TIME(
      "timestamp",
      "ts",
      "datetime",
      "timelocal",
      "timeiso8601",
      "time", // beside one of those, it is how long the request took
      "msec",
      "epoch",
      "unixtime",
      "eventtime",
      "edgestarttimestamp",
      "startutc",
      "requestdate",
      "timeutc"),
  /** Squid's milliseconds, which have a field of their own. */
  MILLIS(),
  CLIENT(
      "client",
      "clientip",
      "cip",
      "remoteaddr",
      "remoteip",
      "remotehost",
      "clientaddress",
      "ip",
      "srcip",
      "sourceip"),
  METHOD("method", "csmethod", "requestmethod", "httpmethod", "verb", "clientrequestmethod"),
  HOST(
      "cshost",
      "httphost",
      "vhost",
      "servername",
      "requesthost",
      "clientrequesthost",
      "xhostheader",
      "domain"),
  URL(
      "url",
      "requesturl",
      "requesturi",
      "csuri",
      "uri",
      "csuristem",
      "clientrequesturi",
      "urlfull",
      "urloriginal",
      "path",
      "requestpath",
      "key",
      "objid",
      "objectid",
      "object",
      "id"),
  QUERY("query", "csuriquery", "querystring", "args"),
  /** Method, URL and protocol together. */
  REQUEST("request", "requestline"),
  STATUS(
      "status",
      "statuscode",
      "scstatus",
      "httpstatus",
      "httpstatuscode",
      "responsecode",
      "responsestatus",
      "edgeresponsestatus",
      "downstreamstatus",
      "response"),
  SIZE(
      "bytes",
      "size",
      "bodybytessent",
      "bytessent",
      "scbytes",
      "sizebytes",
      "responsesize",
      "responsebytes",
      "replysize",
      "objsize",
      "objectsize",
      "contentlength",
      "edgeresponsebytes",
      "downstreamcontentsize",
      "length"),
  CODE(
      "code",
      "result",
      "resultcode",
      "squidcode",
      "cachestatus",
      "cacheresult",
      "upstreamcachestatus",
      "xedgeresulttype",
      "saction",
      "cachecachestatus",
      "action");

  /** Those that {@code --columns} can set. */
  static final List<Field> NAMEABLE =
      List.of(URL, SIZE, TIME, DATE, METHOD, STATUS, CODE, CLIENT, HOST, QUERY, REQUEST);

  /** More than any place among the usual names adds to a rank. */
  private static final int DOUBTFUL = 100;

  private static final Pattern NESTED = Pattern.compile("(.+)\\.([^. ][^.]*)");
  private static final Pattern REPLY_SIDE = Pattern.compile("resp|reply|\\bres\\b");
  private static final Pattern REQUEST_SIDE = Pattern.compile("url|req|http");
  private static final Pattern OTHER_UNIT =
      Pattern.compile(
          "(?i)[ _(\\[](?:[kmgt]i?b?|(?:[kmg]|kilo|mega|giga)bytes?|[kmg]?bits?)[)\\]]?$");

  @SuppressWarnings("ImmutableEnumChecker") // List.of
  private final List<String> usualNames;

  Field(String... usualNames) {
    this.usualNames = List.of(usualNames);
  }

  /** Lower for a likelier name; -1 if the name is not one of this field's. */
  int rank(String name) {
    int rank = plainRank(name);
    Matcher nested = NESTED.matcher(name);
    int innerRank = nested.matches() ? plainRank(nested.group(2)) : -1;
    if (innerRank >= 0) {
      innerRank += 1 + doubt(nested.group(1).toLowerCase(Locale.ROOT));
      rank = rank < 0 ? innerRank : Math.min(rank, innerRank);
    }
    return rank >= 0 && this == SIZE && hasOtherUnit(name) ? rank + 3 * DOUBTFUL : rank;
  }

  /** Whether a heading such as "Size (KB)" says that its numbers are not bytes. */
  static boolean hasOtherUnit(String name) {
    return OTHER_UNIT.matcher(name).find();
  }

  /** Even, which leaves room for the same name as a nested key. */
  private int plainRank(String name) {
    // In a table, "host" is as often the client as the server, so it needs --columns to count.
    int index = usualNames.indexOf(plain(name));
    boolean namesAnything = this == URL && index >= usualNames.indexOf("key");
    return index < 0 ? -1 : 2 * index + (namesAnything ? 2 * DOUBTFUL : 0);
  }

  /** Keeps log.file.path from being taken for the URL, and request.bytes for the size. */
  private int doubt(String outer) {
    boolean ofReply = this == SIZE || this == STATUS;
    if ((ofReply ? REPLY_SIDE : REQUEST_SIDE).matcher(outer).find()) {
      return 0;
    }
    return this == SIZE && outer.matches("(.*\\.)?req(uest)?(\\..*)?") ? 2 * DOUBTFUL : DOUBTFUL;
  }

  /** Without case, punctuation and a unit in brackets, so that "Size (bytes)" is "size". */
  static String plain(String name) {
    String lower = name.toLowerCase(Locale.ROOT).replaceFirst(" [(\\[].*$", "");
    return lower.replaceAll("[^a-z0-9]", "");
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
