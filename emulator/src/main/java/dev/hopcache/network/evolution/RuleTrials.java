package dev.hopcache.network.evolution;

import dev.hopcache.cache.NamedPolicy;
import dev.hopcache.cache.PolicyFactory;
import dev.hopcache.ml.gp.Trial;
import dev.hopcache.network.simulation.RunResult;
import dev.hopcache.network.simulation.Scenario;
import java.io.Serializable;
import java.util.Optional;
import java.util.function.Function;

/** Runs one trial of a rule. */
public record RuleTrials(
    Scenario scenario, EvolutionSettings settings, Function<String, NamedPolicy> catalog) {

  /** What a trial measured. */
  public record Outcome(long requests, double meanLatencySeconds, double meanHops)
      implements Serializable {}

  public Outcome run(Trial trial) {
    PolicyFactory rule = catalog.apply(settings.spec(trial.formula())).factory();
    Optional<Double> seconds =
        trial.isFinal() ? settings.finalDurationSeconds() : settings.durationSeconds();
    RunResult result = seconds.map(scenario::lasting).orElse(scenario).run(rule, trial.seed());
    return new Outcome(result.requests(), result.latency().meanSeconds(), result.meanHops());
  }
}
