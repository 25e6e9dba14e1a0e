package dev.hopcache.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** One run of hopcache, in a process of its own and from the packaged jars. */
record Run(int status, String out, String err) {
  static final Path ROOT = Path.of(System.getProperty("hopcache.root"));
  static final Path SPARK_HOME = ROOT.resolve("cluster/spark/target");
  static final Path CLUSTER_JAR = ROOT.resolve("cluster/target/hopcache-cluster.jar");
  static final Path PLAIN_JAR =
      ROOT.resolve(
          "emulator/target/hopcache-emulator-" + System.getProperty("hopcache.version") + ".jar");

  private static final String SPARK_OPTIONS =
      "@" + ROOT.resolve("emulator/src/dist/lib/spark-options");
  private static final String SPARK_JARS = SPARK_HOME.resolve("jars") + "/*";
  private static final String QUICK_START = "-XX:TieredStopAtLevel=1";
  private static final List<Object> LAUNCHER =
      List.of(
          SPARK_OPTIONS,
          "-cp",
          SPARK_JARS + File.pathSeparator + CLUSTER_JAR,
          "dev.hopcache.cli.Main");

  static Run plain(Path folder, Object... args) throws Exception {
    return java(folder, List.of("-jar", PLAIN_JAR), () -> false, args);
  }

  /** As the launcher does it. */
  static Run withSpark(Path folder, Object... args) throws Exception {
    return java(folder, LAUNCHER, () -> false, args);
  }

  /** Through spark-submit's main class, to an executor with its own process and working folder. */
  static Run submitted(Path folder, List<String> settings, Object... args) throws Exception {
    List<Object> java =
        new ArrayList<>(
            List.of(
                SPARK_OPTIONS,
                "-cp",
                SPARK_JARS,
                "org.apache.spark.deploy.SparkSubmit",
                "--master",
                "local-cluster[1,1,1024]"));
    java.addAll(List.of("--conf", "spark.executor.extraJavaOptions=" + QUICK_START));
    settings.forEach(setting -> java.addAll(List.of("--conf", setting)));
    java.add(CLUSTER_JAR);
    return java(folder, java, () -> false, args);
  }

  JsonNode json() throws IOException {
    return new ObjectMapper().readTree(out);
  }

  /** Only hopcache's own lines, in an order that does not depend on which task ended first. */
  List<String> messages() {
    return err.lines().filter(line -> line.startsWith("hopcache: ")).sorted().toList();
  }

  /** Ends it as Ctrl-C does, once the folder holds a saved result. */
  static Run interrupted(Path folder, Path saved, Object... args) throws Exception {
    return java(
        folder,
        LAUNCHER,
        () -> saved.toFile().list((parent, name) -> name.endsWith(".json")).length > 0,
        args);
  }

  private static Run java(
      Path folder, List<Object> options, BooleanSupplier interrupt, Object... args)
      throws Exception {
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    List<String> command =
        Stream.of(List.of(java, QUICK_START, "-Xmx1g"), options, List.of(args))
            .flatMap(List::stream)
            .map(String::valueOf)
            .toList();
    Path out = Files.createTempFile(folder, ".out", "");
    Path err = Files.createTempFile(folder, ".err", "");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder
        .environment()
        .putAll(
            Map.of(
                "LC_ALL", "C.UTF-8",
                "SPARK_HOME", SPARK_HOME.toString(),
                "SPARK_SCALA_VERSION", "2.13",
                "SPARK_LOCAL_IP", "127.0.0.1",
                "AWS_EC2_METADATA_DISABLED", "true"));
    Process process = builder.start();
    try {
      Instant deadline = Instant.now().plusSeconds(180);
      while (!process.waitFor(20, TimeUnit.MILLISECONDS)) {
        assertThat(Instant.now()).as("ends: " + command).isBefore(deadline);
        if (interrupt.getAsBoolean()) {
          process.destroy();
        }
      }
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
    return new Run(process.exitValue(), Files.readString(out), Files.readString(err));
  }
}
