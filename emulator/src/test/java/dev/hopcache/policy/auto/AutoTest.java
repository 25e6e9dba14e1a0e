package dev.hopcache.policy.auto;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hopcache.cache.IndexedCache;
import dev.hopcache.layout.Goal;
import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AutoTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 7, 256})
  void countingAheadOfAFitChangesNoDecision(int pace) {
    assertThat(hits(pace)).isEqualTo(hits(Integer.MAX_VALUE));
  }

  /** New objects keep the history growing; some objects change, and some exceed the cache. */
  private static BitSet hits(int censusPace) {
    int requests = 40_000;
    IndexedCache cache =
        new IndexedCache(20_000, store -> new Auto(store, Goal.HITS, censusPace), 1);
    cache.expectObjects(requests);
    Random random = new Random(1);
    BitSet hits = new BitSet();
    for (int now = 0; now < requests; now++) {
      int object = random.nextInt(1 + random.nextInt(1 + now / 4));
      if (random.nextInt(20) == 0) {
        cache.remove(object);
      }
      hits.set(now, cache.tryHit(object));
      if (!hits.get(now)) {
        cache.miss(object, object, object % 10 == 9 ? 30_000 : 1 + object % 50, 1);
      }
    }
    return hits;
  }
}
