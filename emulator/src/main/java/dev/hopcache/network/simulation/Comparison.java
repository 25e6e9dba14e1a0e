package dev.hopcache.network.simulation;

import dev.hopcache.cache.NamedPolicy;
import dev.hopcache.cache.PolicyFactory;
import dev.hopcache.network.Topology;
import dev.hopcache.replay.Progress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Policies that have met the same scenarios.
 *
 * @param topology that of the first run
 * @param sameTopology whether all runs had it
 */
public record Comparison(Topology topology, boolean sameTopology, List<Row> rows) {
  private static final Comparator<RunResult> BETTER_FIRST =
      Comparator.<RunResult>comparingDouble(run -> run.latency().meanSeconds())
          .thenComparingDouble(RunResult::meanHops);

  /** A policy's name, and how to run it on a seed. */
  public record Entrant(String name, LongFunction<RunResult> run) {
    /** Reads a policy's spec, or the word {@code pinned}. */
    public static Entrant of(
        String spec, Scenario scenario, Function<String, NamedPolicy> catalog) {
      if (spec.equalsIgnoreCase(Scenario.PINNED)) {
        return new Entrant(spec, scenario::runPinned);
      }
      PolicyFactory factory = Scenario.online(catalog.apply(spec));
      return new Entrant(spec, seed -> scenario.run(factory, seed));
    }
  }

  /** One policy's result and rank in each run. Rank 1 is best, and equals share their ranks. */
  public record Row(String policy, List<RunResult> runs, List<Double> ranks) {
    public Estimate estimate(ToDoubleFunction<RunResult> measure) {
      return Estimate.of(runs, measure);
    }

    public Estimate rank() {
      return Estimate.of(ranks, rank -> rank);
    }

    public long saturatedRuns() {
      return runs.stream().filter(RunResult::isSaturated).count();
    }
  }

  /** The seed of each run's scenario. */
  public static long[] runSeeds(long seed, int runs) {
    return new SplittableRandom(seed).longs(runs).toArray();
  }

  public static Comparison run(
      Scenario scenario, List<Entrant> entrants, int runs, long seed, Progress progress) {
    long[] seeds = runSeeds(seed, runs);
    int count = entrants.size();
    List<RunResult> results =
        AllCores.map(
            IntStream.range(0, runs * count).boxed().toList(),
            task -> entrants.get(task % count).run().apply(seeds[task / count]),
            share -> progress.report("simulating", share));
    List<Row> rows = new ArrayList<>();
    for (int entrant = 0; entrant < count; entrant++) {
      List<RunResult> own = new ArrayList<>();
      List<Double> ranks = new ArrayList<>();
      for (int run = 0; run < runs; run++) {
        List<RunResult> field = results.subList(run * count, (run + 1) * count);
        own.add(field.get(entrant));
        ranks.add(rank(field.get(entrant), field));
      }
      rows.add(new Row(entrants.get(entrant).name(), own, ranks));
    }
    return new Comparison(
        scenario.topology(seeds[0]), runs == 1 || !scenario.file().isRandom(), rows);
  }

  private static double rank(RunResult result, List<RunResult> field) {
    double rank = 0.5;
    for (RunResult other : field) {
      rank += (1 + Integer.signum(BETTER_FIRST.compare(result, other))) / 2.0;
    }
    return rank;
  }
}
