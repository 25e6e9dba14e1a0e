package dev.hopcache.network.evolution;

import com.dynatrace.hash4j.hashing.Hashing;
import dev.hopcache.ml.gp.Generation;
import dev.hopcache.ml.gp.GeneticProgramming;
import dev.hopcache.ml.gp.Notation;
import dev.hopcache.ml.gp.Plan;
import dev.hopcache.ml.gp.Trial;
import dev.hopcache.replay.Progress;
import dev.hopcache.traces.support.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/** One evolution. A rule's cost is the mean latency, or the mean hops if links take no time. */
public final class Evolution {
  /** Runs a batch of trials, wherever that is, and keeps their order. */
  @FunctionalInterface
  public interface Trials {
    List<RuleTrials.Outcome> run(List<Trial> batch, DoubleConsumer progress);
  }

  /**
   * What an evolution found.
   *
   * @param countsHops whether costs are mean hops, rather than mean latencies in seconds
   */
  public record Result(
      EvolutionSettings settings,
      List<Generation.Champion> champions,
      GeneticProgramming.Winner winner,
      boolean countsHops) {
    public String spec() {
      return settings.spec(winner.formula());
    }
  }

  private final Notation notation;
  private final EvolutionSettings settings;
  private final boolean countsHops;
  private final Trials trials;

  public Evolution(
      Notation notation, EvolutionSettings settings, boolean countsHops, Trials trials) {
    this.countsHops = countsHops;
    this.notation = notation;
    this.settings = settings;
    this.trials = trials;
  }

  /**
   * Evolves to the last generation, and chooses the winner.
   *
   * @param checkpointFile read if it is there, and written after each generation
   * @param notes hears of a resumed run and of each generation
   */
  public Result run(Optional<Path> checkpointFile, Progress progress, Consumer<String> notes) {
    Optional<Checkpoint> checkpoint =
        checkpointFile.map(file -> new Checkpoint(file, fingerprint()));
    Generation last = checkpoint.map(saved -> resume(saved, notes)).orElse(Generation.NONE);
    int first = last.number();
    while (last.number() < settings.generations()) {
      double done = last.number() - first;
      last =
          search(
                  share ->
                      progress.report(
                          "evolving", (done + share) / (settings.generations() - first)))
              .next(last);
      if (checkpoint.isPresent()) {
        checkpoint.get().write(last);
      }
      notes.accept(describe(last));
    }
    notes.accept("choosing the winner on fresh scenarios, and simplifying it");
    GeneticProgramming.Winner winner =
        search(share -> progress.report("choosing", Double.NaN)).choose(last);
    return new Result(settings, last.champions(), winner, countsHops);
  }

  private Generation resume(Checkpoint checkpoint, Consumer<String> notes) {
    Generation saved = checkpoint.read(notation, settings.plan().population());
    if (saved.number() > settings.generations()) {
      throw new BadInputException(
          "%s is already at generation %d, past the %d asked for"
              .formatted(checkpoint.file(), saved.number(), settings.generations()));
    }
    if (saved.number() > 0) {
      notes.accept("resuming after generation " + saved.number() + " from " + checkpoint.file());
    }
    return saved;
  }

  private GeneticProgramming search(DoubleConsumer progress) {
    return new GeneticProgramming(
        notation,
        settings.plan(),
        batch -> trials.run(batch, progress).stream().map(this::cost).toList());
  }

  private double cost(RuleTrials.Outcome outcome) {
    return countsHops ? outcome.meanHops() : outcome.meanLatencySeconds();
  }

  /**
   * Tells this evolution from any other. It comes from what fixed trials yield, so it covers the
   * log and GraphML file as well, and no comment or path.
   */
  private String fingerprint() {
    List<Trial> probes =
        List.of(new Trial("lastAccess*count", 0, false), new Trial("lastAccess*count", 0, true));
    List<Object> parts = new ArrayList<>();
    Plan plan = settings.plan();
    parts.addAll(
        List.of(plan.population(), plan.scenarios(), plan.finalScenarios(), plan.maxNodes()));
    parts.addAll(List.of(plan.geometric(), plan.seed(), settings.historyObjects()));
    for (RuleTrials.Outcome outcome : trials.run(probes, share -> {})) {
      parts.add(outcome.requests());
      parts.add(Double.doubleToLongBits(outcome.meanLatencySeconds()));
      parts.add(Double.doubleToLongBits(outcome.meanHops()));
    }
    return Long.toHexString(Hashing.komihash5_0().hashCharsToLong(parts.toString()));
  }

  private String describe(Generation generation) {
    Generation.Champion best = generation.champions().get(generation.number() - 1);
    double scale = countsHops ? 1 : 1000;
    return String.format(
        Locale.ROOT,
        "generation %d of %d: best %.3f, median %.3f %s",
        generation.number(),
        settings.generations(),
        scale * best.cost(),
        scale * best.medianCost(),
        countsHops ? "hops" : "ms");
  }
}
