package dev.hopcache.jobs;

import dev.hopcache.ml.gp.Trial;
import dev.hopcache.network.evolution.EvolutionSettings;
import dev.hopcache.network.evolution.RuleTrials;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs one trial of a rule in each task. Null leaves a setting to the network's file. */
public record EvolutionJob(
    NetworkSettings network,
    @Nullable Integer population,
    @Nullable Integer generations,
    @Nullable Integer history,
    long seed)
    implements Job<Trial, RuleTrials.Outcome> {

  @Override
  public TrialWorker open(Site site) {
    OpenNetwork opened = new OpenNetwork(network, site);
    EvolutionSettings.Overrides overrides =
        new EvolutionSettings.Overrides(
            Optional.ofNullable(population),
            Optional.ofNullable(generations),
            Optional.ofNullable(history),
            seed);
    return new TrialWorker(opened, EvolutionSettings.read(opened.scenario().file(), overrides));
  }

  /** Also shows the command line what it has read. */
  public record TrialWorker(OpenNetwork network, EvolutionSettings settings)
      implements Worker<Trial, RuleTrials.Outcome> {
    @Override
    public void prepare() {
      network.readLog();
    }

    @Override
    public RuleTrials.Outcome run(Trial trial) {
      return new RuleTrials(network.scenario(), settings, network.catalog()::parse).run(trial);
    }

    @Override
    public void close() {
      network.close();
    }
  }
}
