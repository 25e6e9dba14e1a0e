package dev.hopcache.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Serves a folder on loopback as one bucket, with the three calls of S3 that reading needs. It
 * refuses the first read of b.log.
 */
final class FakeS3 implements AutoCloseable {
  private final NavigableMap<String, byte[]> objects = new TreeMap<>();
  private final HttpServer server;
  private final AtomicBoolean refusedOnce = new AtomicBoolean();

  FakeS3(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        objects.put(folder.relativize(file).toString(), Files.readAllBytes(file));
      }
    }
    server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext("/bucket", this::answer);
    server.start();
  }

  /** With a region and keys given, the client asks no other host for them. */
  List<String> sparkSettings() {
    return Stream.of(
            "endpoint=http://127.0.0.1:" + server.getAddress().getPort(),
            "endpoint.region=us-east-1",
            "path.style.access=true",
            "aws.credentials.provider=org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
            "access.key=test",
            "secret.key=test")
        .map(setting -> "spark.hadoop.fs.s3a." + setting)
        .toList();
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      String key = exchange.getRequestURI().getPath().replaceFirst("/bucket/?", "");
      byte[] body = key.isEmpty() ? list(exchange.getRequestURI().getRawQuery()) : objects.get(key);
      if (body == null) {
        exchange.sendResponseHeaders(404, -1);
        return;
      }
      if (exchange.getRequestMethod().equals("GET")
          && key.equals("b.log")
          && !refusedOnce.getAndSet(true)) {
        exchange.sendResponseHeaders(403, -1); // which Hadoop's client does not retry
        return;
      }
      exchange.getResponseHeaders().set("ETag", "\"1\"");
      exchange.getResponseHeaders().set("Last-Modified", "Thu, 01 Jan 2026 00:00:00 GMT");
      if (exchange.getRequestMethod().equals("HEAD")) {
        exchange.getResponseHeaders().set("Content-Length", Integer.toString(body.length));
        exchange.sendResponseHeaders(200, -1);
        return;
      }
      String range = exchange.getRequestHeaders().getFirst("Range");
      if (range != null) {
        String[] ends = range.substring("bytes=".length()).split("-");
        int from = Integer.parseInt(ends[0]);
        int to = Math.min(body.length - 1, Integer.parseInt(ends[1]));
        exchange
            .getResponseHeaders()
            .set("Content-Range", "bytes " + from + "-" + to + "/" + body.length);
        body = Arrays.copyOfRange(body, from, to + 1);
      }
      exchange.sendResponseHeaders(range == null ? 200 : 206, body.length);
      exchange.getResponseBody().write(body);
    }
  }

  private byte[] list(String query) {
    Matcher given = Pattern.compile("prefix=([^&]*)").matcher(String.valueOf(query));
    String prefix = given.find() ? URLDecoder.decode(given.group(1), UTF_8) : "";
    Set<String> entries = new TreeSet<>();
    objects
        .subMap(prefix, prefix + Character.MAX_VALUE)
        .forEach(
            (key, bytes) -> {
              int slash = key.indexOf('/', prefix.length());
              entries.add(
                  slash < 0
                      ? "<Contents><Key>%s</Key><LastModified>2026-01-01T00:00:00Z</LastModified><ETag>\"1\"</ETag><Size>%d</Size></Contents>"
                          .formatted(key, bytes.length)
                      : "<CommonPrefixes><Prefix>"
                          + key.substring(0, slash + 1)
                          + "</Prefix></CommonPrefixes>");
            });
    return "<ListBucketResult><IsTruncated>false</IsTruncated><KeyCount>%d</KeyCount>%s</ListBucketResult>"
        .formatted(entries.size(), String.join("", entries))
        .getBytes(UTF_8);
  }
}
