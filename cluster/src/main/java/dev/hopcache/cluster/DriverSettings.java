package dev.hopcache.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hopcache.traces.support.BadInputException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.serializer.JavaSerializer;

/** Spark's settings: the user's {@code spark.*} properties, and what hopcache adds to them. */
final class DriverSettings {
  private static final String LOG_PROPERTY = "log4j2.configurationFile";
  private static final String STANDALONE = "spark://";

  private DriverSettings() {}

  /** Must come before any of Spark's classes is used. spark-submit has its own log settings. */
  static void configureLog(boolean verbose) {
    if (!isSubmitted() && System.getProperty(LOG_PROPERTY) == null) {
      System.setProperty("hopcache.spark.log", verbose ? "info" : "off");
      System.setProperty(LOG_PROPERTY, "classpath:dev/hopcache/cluster/log4j2.properties");
    }
  }

  static SparkConf of(String master) {
    SparkConf conf =
        new SparkConf()
            .setMaster(master)
            .setIfMissing("spark.app.name", "hopcache")
            .setIfMissing("spark.ui.enabled", "false")
            // Kryo, which a cluster may have as its default, cannot read records.
            .set("spark.serializer", JavaSerializer.class.getName())
            .set("spark.ui.showConsoleProgress", "false");
    if (isOnThisMachine(master)) {
      conf.setIfMissing("spark.driver.host", "127.0.0.1");
    }
    // A worker that runs as a service often has the C locale, in which only ASCII names open.
    if (UTF_8.name().equals(System.getProperty("native.encoding"))) {
      conf.setIfMissing("spark.executorEnv.LC_ALL", "C.UTF-8");
    }
    if (!isSubmitted()) {
      String own = JavaSparkContext.jarOfClass(DriverSettings.class)[0];
      String others = conf.get("spark.jars", "");
      conf.set("spark.jars", "file:" + own + (others.isEmpty() ? "" : "," + others));
    }
    return conf;
  }

  /** The addresses of a standalone master and its stand-bys, unresolved; none for other kinds. */
  static List<InetSocketAddress> standaloneAddresses(String master) {
    List<InetSocketAddress> addresses = new ArrayList<>();
    if (master.startsWith(STANDALONE)) {
      for (String address : master.substring(STANDALONE.length()).split(",", -1)) {
        int colon = address.lastIndexOf(':');
        String port = address.substring(colon + 1);
        if (colon < 1 || !port.matches("[1-9][0-9]{0,4}") || Integer.parseInt(port) > 65_535) {
          throw new BadInputException(
              "the Spark master " + master + " needs a host and a port, as in spark://master:7077");
        }
        addresses.add(
            InetSocketAddress.createUnresolved(
                address.substring(0, colon), Integer.parseInt(port)));
      }
    }
    return addresses;
  }

  /** If so, the driver need not listen where other machines could reach it. */
  static boolean isOnThisMachine(String master) {
    List<InetSocketAddress> addresses = standaloneAddresses(master);
    return addresses.isEmpty()
        ? master.matches("local(\\[.*)?")
        : addresses.stream()
            .allMatch(
                address -> address.getHostString().matches("localhost|127(\\.\\d+){3}|\\[::1]"));
  }

  private static boolean isSubmitted() {
    return Boolean.getBoolean("SPARK_SUBMIT");
  }
}
