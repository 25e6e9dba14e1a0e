package dev.hopcache.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.Stream;

/** The files that users bring. */
final class Samples {
  /** Keeps the first objects that fit, and ends its process on one of 666,000,666 bytes. */
  private static final String PLUGIN =
      """
      import dev.hopcache.cache.*;
      public final class Mine implements PolicyProvider {
        public java.util.List<PolicyType> types() {
          return java.util.List.of(PolicyType.plain("first", "", store -> new Policy() {
            public void onHit(int slot) {}
            public void onMiss(int slot) {
              if (store.sizeBytes(slot) == 666_000_666) Runtime.getRuntime().halt(1);
              if (store.hasRoomFor(slot)) store.insert(slot);
            }
            public void onRemove(int slot) {}
          }));
        }
      }
      """;

  private Samples() {}

  /** The file's extension chooses its format and compression. */
  static Path log(Path file, int seed) throws Exception {
    Files.createDirectories(file.getParent());
    Run run =
        Run.plain(
            file.getParent(),
            "generate",
            "--requests=4000",
            "--objects=800",
            "--seed",
            seed,
            "--out",
            file);
    assertThat(run.status()).as(run.err()).isZero();
    return file;
  }

  /** Makes "my plug-in.jar", with the policy "first". */
  static void plugin(Path folder) throws IOException {
    Path classes = folder.resolve("classes");
    Path services = Files.createDirectories(classes.resolve("META-INF/services"));
    Files.writeString(services.resolve("dev.hopcache.cache.PolicyProvider"), "Mine");
    tool(
        "javac",
        "-proc:none",
        "-cp",
        Run.PLAIN_JAR,
        "-d",
        classes,
        Files.writeString(folder.resolve("Mine.java"), PLUGIN));
    tool("jar", "cf", folder.resolve("my plug-in.jar"), "-C", classes, ".");
  }

  /**
   * Makes net/net.yaml, which names a GraphML file, a log, a rule's file and the plug-in's policy.
   */
  static void network(Path folder) throws Exception {
    Path log = log(folder.resolve("net/demand.log"), 9);
    Files.writeString(log, "a malformed line\n", StandardOpenOption.APPEND);
    Files.writeString(folder.resolve("rule.txt"), "count/size\n");
    Files.writeString(
        folder.resolve("net/line.graphml"),
        """
        <graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="undirected">
        <node id="a"/><node id="b"/><node id="c"/><node id="d"/>
        <edge source="a" target="b"/><edge source="b" target="c"/><edge source="c" target="d"/>
        </graph></graphml>
        """);
    Files.writeString(
        folder.resolve("net/net.yaml"),
        """
        topology: {type: graphml, file: line.graphml}
        size: 300KiB
        bandwidth: 100Mbit
        nodes: {a: {policy: first}, b: {policy: "rule:file=rule.txt"}}
        demand: {log: demand.log}
        evolution: {population: 6, generations: 2, finalScenarios: 1, maxNodes: 15}
        """);
  }

  private static void tool(String name, Object... args) {
    String[] words = Stream.of(args).map(String::valueOf).toArray(String[]::new);
    assertThat(
            java.util.spi.ToolProvider.findFirst(name)
                .orElseThrow()
                .run(System.out, System.err, words))
        .isZero();
  }
}
