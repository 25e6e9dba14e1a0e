package dev.hopcache.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterJarIT {
  private static Set<String> classes(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      return zip.stream()
          .map(ZipEntry::getName)
          .filter(name -> name.endsWith(".class"))
          .collect(Collectors.toCollection(HashSet::new));
    }
  }

  @Test
  void noClassOfOursHasTheNameOfOneOfSparks() throws IOException {
    Set<String> sparks = new HashSet<>();
    try (Stream<Path> jars = Files.list(Run.SPARK_HOME.resolve("jars"))) {
      for (Path jar : jars.toList()) {
        sparks.addAll(classes(jar));
      }
    }
    assertThat(sparks)
        .contains("io/netty/buffer/ByteBuf.class", "com/fasterxml/jackson/core/JsonFactory.class");
    Set<String> ours = classes(Run.CLUSTER_JAR);
    assertThat(ours).contains("dev/hopcache/shaded/com/fasterxml/jackson/core/JsonFactory.class");
    ours.retainAll(sparks);
    assertThat(ours).isEmpty();
  }

  @Test
  void itsHelpAndVersionNeedNothingThatWasLeftOut(@TempDir Path folder) throws Exception {
    assertThat(Run.withSpark(folder, "--help").out()).contains("sweep", "evolve");
    assertThat(Run.withSpark(folder, "--version").out())
        .contains(System.getProperty("hopcache.version"));
  }
}
