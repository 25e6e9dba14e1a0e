package dev.hopcache.replay;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hopcache.cache.NamedPolicy;
import dev.hopcache.policy.PolicyCatalog;
import dev.hopcache.traces.ReadOptions;
import dev.hopcache.traces.TraceReader;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** LRU's sizes share a run, and get what the policy's own class gets at each. */
class SharedRunsTest {
  private static final NamedPolicy LRU = PolicyCatalog.builtIn().parse("lru");
  private static final NamedPolicy WRAPPED_LRU =
      new NamedPolicy("lru", store -> LRU.factory().create(store));

  @Property(seed = "1", tries = 150)
  void sharedSizesEqualRunsOfTheirOwn(@ForAll long seed) {
    Random random = new Random(seed);
    int requests = logUniform(random, 30_000) + 1;
    String trace = trace(random, requests, logUniform(random, 5000), logUniform(random, 100_000));
    List<Amount> sizes = new ArrayList<>();
    for (int left = random.nextInt(2, 20); left > 0; left--) {
      sizes.add(
          random.nextInt(4) == 0
              ? Amount.parseSize(random.nextInt(1, 101) + "%")
              : Amount.of(logUniform(random, 10_000_000)));
    }
    Amount warmup = Amount.of(random.nextInt(2) * random.nextInt(requests));
    assertThat(rows(trace, LRU, sizes, warmup)).isEqualTo(rows(trace, WRAPPED_LRU, sizes, warmup));
  }

  @Test
  void aSmallerCacheCanHitWhereALargerOneMisses() {
    // Object 2 passes the cache of 5 by, and empties that of 10.
    assertThat(hits("1 1 4\n2 2 8\n3 1 4\n", 5, 10, 12)).containsExactly(1L, 0L, 1L);
  }

  @Test
  void roomThatAChangeFreesBringsNothingBack() {
    // In 1,000 bytes object 2 evicts 1, and then shrinks so far that both would fit.
    assertThat(hits("1 1 500\n2 2 900\n3 2 100\n4 1 500\n5 2 100\n", 1000, 1400))
        .containsExactly(1L, 2L);
  }

  @Test
  void onlyLruSharesRuns() {
    assertThat(trialCounts(TrialGroup.of(trials(18, LRU, WRAPPED_LRU))))
        .hasSize(20)
        .startsWith(16, 2, 1);
  }

  @Test
  void eachSharedSizeCountsAgainstTheTrialsThatStartTogether() {
    assertThat(trialCounts(TrialGroup.first(trials(3, LRU, WRAPPED_LRU), 4))).containsExactly(3, 1);
    assertThat(trialCounts(TrialGroup.first(trials(6, LRU, WRAPPED_LRU), 4))).containsExactly(6);
    assertThat(trialCounts(TrialGroup.first(trials(3, WRAPPED_LRU, LRU), 4)))
        .containsExactly(1, 1, 1);
  }

  private static List<Trial> trials(int sizes, NamedPolicy... policies) {
    List<Trial> trials = new ArrayList<>();
    for (NamedPolicy policy : policies) {
      for (int size = 1; size <= sizes; size++) {
        trials.add(new Trial(policy, Amount.of(size)));
      }
    }
    return trials;
  }

  private static List<Integer> trialCounts(List<TrialGroup> groups) {
    return groups.stream().map(group -> group.trials().size()).toList();
  }

  private static List<Long> hits(String trace, long... sizes) {
    return rows(trace, LRU, LongStream.of(sizes).mapToObj(Amount::of).toList(), Amount.ZERO)
        .stream()
        .map(row -> row.counts().hits())
        .toList();
  }

  /** With changes of size, and times that step back. */
  private static String trace(Random random, int requests, int objects, int maxSizeBytes) {
    int[] sizes = new int[objects];
    int changesOneIn = logUniform(random, 1000);
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < requests; i++) {
      int object = random.nextInt(1 + random.nextInt(objects));
      if (sizes[object] == 0 || random.nextInt(changesOneIn) == 0) {
        sizes[object] = 100 * logUniform(random, maxSizeBytes);
      }
      text.append("%d %d %d\n".formatted(i + random.nextInt(5), object, sizes[object]));
    }
    return text.toString();
  }

  private static int logUniform(Random random, int max) {
    return (int) Math.pow(max, random.nextDouble());
  }

  private static List<ReplayResult.Row> rows(
      String trace, NamedPolicy policy, List<Amount> sizes, Amount warmup) {
    try (TraceReader reader =
        TraceReader.open(
            "trace", new ByteArrayInputStream(trace.getBytes(UTF_8)), ReadOptions.DEFAULT)) {
      return new Replay(List.of(policy), sizes).warmup(warmup).run(reader).rows();
    }
  }
}
