package dev.hopcache.network.evolution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hopcache.cli.Cli;
import dev.hopcache.testing.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EvolutionTest {
  private static final String SMALL_LINE =
      """
      topology: {type: line, nodes: 6}
      size: 1KiB
      demand: {documents: 6, documentSize: 1KiB, placement: in-turn, zipf: 0, rate: 10, duration: 100s}
      evolution: {population: 24, finalScenarios: 3, maxNodes: 30}
      """;

  @TempDir Path folder;
  Path network;

  @BeforeEach
  void writeNetwork() throws IOException {
    network = Files.writeString(folder.resolve("line.yaml"), SMALL_LINE);
  }

  @Test
  void aResumedRunEndsAsAnUnbrokenOne() {
    Path checkpoint = folder.resolve("checkpoint.json");
    Cli whole = Cli.run("evolve", network, "--generations", 6, "--json");
    Cli.run("evolve", network, "--generations", 3, "--checkpoint", checkpoint);
    Cli resumed =
        Cli.run("evolve", network, "--generations", 6, "--checkpoint", checkpoint, "--json");
    assertThat(resumed.err())
        .contains("resuming after generation 3")
        .doesNotContain("generation 2 of");
    assertThat(resumed.out()).contains("rule:").isEqualTo(whole.out());
  }

  @Test
  void theSavedRuleIsThePrintedOneAndBeatsLru() {
    Path rule = folder.resolve("rule.txt");
    Path page = folder.resolve("page.html");
    String spec =
        Cli.run(
                "evolve",
                network,
                "--generations",
                8,
                "--history",
                3,
                "--out",
                rule,
                "--html",
                page)
            .out()
            .strip();
    JsonNode results =
        Cli.json("network", network, "-p", "lru," + spec + ",rule:file=" + rule).get("results");
    assertThat(spec).endsWith(":history=3");
    assertThat(results.at("/1/runs")).isEqualTo(results.at("/2/runs"));
    assertThat(results.at("/1/meanHops").asDouble())
        .isLessThan(0.9 * results.at("/0/meanHops").asDouble());
    assertThat(page).content().contains("Cost on each generation");
    assertThat(folder.resolve("rule.txt.checkpoint")).doesNotExist();
  }

  @Test
  void leavesAloneWhatIsNotItsOwnCheckpoint() throws IOException {
    Path checkpoint = folder.resolve("checkpoint.json");
    Cli.run("evolve", network, "--generations", 2, "--checkpoint", checkpoint);
    String saved = Files.readString(checkpoint);
    Cli.run("evolve", network, "--seed", 2, "--checkpoint", checkpoint)
        .assertRefused("another network, seed");
    Cli.run("evolve", network, "--size", "2KiB", "--checkpoint", checkpoint)
        .assertRefused("another network, seed");
    Cli.run("evolve", network, "--generations", 1, "--checkpoint", checkpoint)
        .assertRefused("already at generation 2");
    assertThat(checkpoint).hasContent(saved);
    Path notes = Files.writeString(folder.resolve("notes.txt"), "my notes");
    Cli.run("evolve", network, "--checkpoint", notes).assertRefused("not a checkpoint");
    Cli.run("evolve", network, "--out", network).assertRefused("being read");
  }

  @Test
  void theShippedRuleIsNearTheOptimumOnTheLine() {
    String rule = "rule:file=" + Checkout.ROOT.resolve("config/rules/linear-10.txt");
    JsonNode results =
        Cli.json(
                "network",
                Checkout.ROOT.resolve("config/linear-10.yaml"),
                "-p",
                "pinned," + rule,
                "--seed",
                77)
            .get("results");
    assertThat(results.at("/1/meanLatencySeconds").asDouble())
        .isCloseTo(results.at("/0/meanLatencySeconds").asDouble(), withinPercentage(3));
  }
}
