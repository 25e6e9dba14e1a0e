package dev.hopcache.cluster;

/** Spark's and Hadoop's messages may hold a server's whole stack trace. */
final class Messages {
  private Messages() {}

  static String firstLine(Throwable failure) {
    return firstLine(String.valueOf(failure.getMessage()));
  }

  static String firstLine(String message) {
    return message.lines().findFirst().orElse("");
  }
}
