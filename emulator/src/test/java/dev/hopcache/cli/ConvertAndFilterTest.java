package dev.hopcache.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hopcache.testing.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ConvertAndFilterTest {
  private static final String LOG = Checkout.squidLog("combined");

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"a.csv", "a.log.gz"})
  void aConvertedLogReplaysAsTheOriginalEvenWhenAnonymous(String name) {
    Path out = folder.resolve(name);
    for (String anonymize : List.of("--anonymize=false", "--anonymize=true")) {
      assertThat(Cli.run("convert", LOG, anonymize, "--out", out).status()).isZero();
      assertThat(Cli.json("replay", out, "-p", "lru,gdsf", "-s", "5%"))
          .isEqualTo(Cli.json("replay", LOG, "-p", "lru,gdsf", "-s", "5%"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"oracleGeneral", "webcachesim"})
  void aKeyTraceHoldsTheCacheableRequests(String format) {
    Path out = folder.resolve("trace");
    Cli.run("convert", LOG, "--to", format, "--size-change=ignore", "--out", out);
    JsonNode converted = Cli.json("replay", out, "--format", format, "-p", "lru", "-s", "5%");
    assertThat(converted.at("/trace/lines").asInt()).isEqualTo(244);
    assertThat(converted.at("/results/0/hitBytes"))
        .isEqualTo(
            Cli.json("replay", LOG, "--size-change=ignore", "-p", "lru", "-s", "5%")
                .at("/results/0/hitBytes"));
    Path text = folder.resolve("back.csv");
    Cli.run("convert", out, "--out", text);
    assertThat(Cli.json("replay", text, "-p", "lru", "-s", "5%").get("results"))
        .isEqualTo(converted.get("results"));
  }

  @Test
  void anonymousOutputHoldsNothingOfTheLogsText() {
    assertThat(Cli.run("convert", LOG, "--anonymize").out().lines())
        .hasSize(300)
        .allMatch(
            line ->
                line.matches(
                    "[\\d.]+ +0 client[12] [A-Z_]+/\\d{3} \\d+ [A-Z]+ http://anonymous.invalid/\\d+\\?? - HIER_NONE/- -"));
  }

  @Test
  void anAnonymousCodeKeepsItsMeaningAndNoneOfItsText() throws IOException {
    Path log =
        Files.writeString(
            folder.resolve("log"),
            "url,size,action\n/a,5,alice_payroll\n/a,5,TCP_REFRESH_MODIFIED-2\n/a,5,Hit from bob\n/a,5,UDP_BOB\n/a,5,TCP_MEM_HIT\n");
    assertThat(Cli.run("convert", log, "--anonymize", "--out-format=csv").out().lines().skip(1))
        .map(line -> line.split(",", -1)[2])
        .containsExactly("TCP_MISS", "TCP_REFRESH_MODIFIED", "TCP_HIT", "UDP_MISS", "TCP_MEM_HIT");
  }

  @Test
  void whatAFormatCannotHoldIsRefused() throws IOException {
    Path log = Files.writeString(folder.resolve("log"), "1 1 5\n4294967296 1 5\n");
    Cli.run("convert", log, "--out", folder.resolve("a.oracleGeneral"))
        .assertRefused("the time 4294967296");
    Cli.run("generate", "--out", folder.resolve("a.csv"))
        .assertRefused("cannot write the csv format");
    assertThat(folder.toFile().list()).containsExactly("log");
  }

  @Test
  void noCsvCellStartsAFormula() throws IOException {
    Path log =
        Files.writeString(
            folder.resolve("log"),
            "1 0 @c +C/200 9 GET =SUM(1,\"2\") - -/- -\n1 0 c TCP_MISS/200 9 -M a;=b - -/- -\n");
    assertThat(Cli.run("convert", log, "--out-format=csv").out().lines().skip(1))
        .containsExactly(
            "1.000,'@c,'+C,200,9,GET,\"'=SUM(1,\"\"2\"\")\"",
            "1.000,c,TCP_MISS,200,9,'-M,\"a;=b\"");
  }

  @Test
  void filtersCountWhatTheyLeaveOut() throws IOException {
    List<String> lines =
        Stream.of(
                "59 http://a.org/ 9",
                "60 http://A.org:8/ 9",
                "61 http://u@www.a.org/ 9",
                "62 http://nota.org/a.org 9",
                "63 http://a.org/big 1025",
                "120 http://a.org/ 9")
            .map(
                line ->
                    line.replaceFirst(
                        "(\\S+) (\\S+) (\\S+)", "$1 0 c TCP_MISS/200 $3 GET $2 - -/- -"))
            .toList();
    JsonNode json =
        Cli.json(
            "replay",
            Files.write(folder.resolve("log"), lines),
            "-p",
            "lru",
            "-s",
            "1K",
            "--from=1970-01-01T01:01+01:00",
            "--to=120",
            "--host=a.org",
            "--max-object=1K");
    assertThat(json.at("/trace/excluded")).hasToString("{\"time\":2,\"host\":1,\"maxObject\":1}");
    assertThat(json.at("/counted/clientRequests").asInt()).isEqualTo(3);
    Cli.run("stats", LOG, "--from=yesterday").assertRefused("--from takes a time");
    Cli.run("stats", LOG, "--host=b.org").assertRefused("none of the 300 lines", "--host");
  }
}
