package dev.hopcache.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FileSystemsIT {
  private static final String POLICIES = "--policy=lru,gdsf";

  @TempDir Path folder;

  @Test
  void hdfsAndS3GiveWhatLocalFilesGive() throws Exception {
    Path logs = folder.resolve("logs");
    Samples.log(logs.resolve("a 1.log.gz"), 1);
    Samples.log(logs.resolve("b.log"), 2);
    Samples.log(logs.resolve("rotated/1.log"), 3);
    Samples.log(logs.resolve("rotated/2.log"), 4);
    Run local = Run.plain(folder, "sweep", "logs", POLICIES, "--json");

    try (MiniDFSCluster dfs =
            new MiniDFSCluster.Builder(new Configuration(), folder.resolve("dfs").toFile())
                .build();
        FakeS3 s3 = new FakeS3(logs)) {
      dfs.getFileSystem()
          .copyFromLocalFile(
              new org.apache.hadoop.fs.Path(logs.toUri()), new org.apache.hadoop.fs.Path("/logs"));
      String hdfs = "hdfs://127.0.0.1:" + dfs.getNameNodePort();
      Run spark =
          Run.submitted(
              folder,
              s3.sparkSettings(),
              "sweep",
              hdfs + "/logs/*",
              "s3a://bucket/*",
              hdfs + "/missing",
              "here.log",
              "s3a://bucket/none*",
              "nonsense://here/*",
              POLICIES,
              "--json",
              "--out=saved");

      List<JsonNode> expected = local.json().get("traces").findValues("results");
      assertThat(expected).hasSize(3);
      assertThat(spark.json().path("traces").findValues("results"))
          .as(spark.err())
          .isEqualTo(Stream.concat(expected.stream(), expected.stream()).toList());
      assertThat(spark.json().get("traces").findValuesAsText("log"))
          .contains(hdfs + "/logs/a 1.log.gz", "s3a://bucket/rotated");
      assertThat(spark.json().get("failures").findValuesAsText("error"))
          .containsExactly(
              "cannot read " + hdfs + "/missing: no such file or folder",
              "cannot read here.log: an executor has no "
                  + folder.resolve("here.log")
                  + "; every machine needs the logs at the same path, or else use hdfs or s3a",
              "cannot read s3a://bucket/none*: no such file or folder",
              "cannot read nonsense://here/*: No FileSystem for scheme \"nonsense\"");
      assertThat(spark.err()).containsPattern("Lost task .*cannot read s3a://bucket/b.log");
      assertThat(folder.resolve("saved").toFile().list()).hasSize(6);
    }
  }
}
