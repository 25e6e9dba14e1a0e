package dev.hopcache.replay;

import dev.hopcache.cache.HitCounts;
import dev.hopcache.cache.Lookahead;
import dev.hopcache.cache.PolicyFactory;
import dev.hopcache.cache.ReplayedCaches;
import dev.hopcache.traces.RequestBatch;
import java.util.Arrays;
import java.util.function.Consumer;

/** One policy at one or more sizes, fed a trace batch by batch. */
final class CacheRun implements Consumer<RequestBatch> {
  private final ReplayedCaches caches;
  private final long warmupRequests;

  // By the index of the capacity.
  private final Timeline[] timelines;
  private final HitCounts[] atWarmupEnd;

  private long requests;
  private long startMillis;

  CacheRun(PolicyFactory factory, long[] capacitiesBytes, long warmupRequests, long seed) {
    this.caches = ReplayedCaches.of(factory, capacitiesBytes, seed);
    this.warmupRequests = warmupRequests;
    this.timelines = new Timeline[capacitiesBytes.length];
    this.atWarmupEnd = new HitCounts[capacitiesBytes.length];
    Arrays.setAll(timelines, index -> new Timeline());
    Arrays.setAll(atWarmupEnd, caches::counts);
  }

  @Override
  public void accept(RequestBatch batch) {
    if (requests == 0 && batch.count() > 0) {
      startMillis = batch.timeMillis(0);
    }
    long warmupLeft = Math.max(0, warmupRequests - requests);
    int warming = (int) Math.min(warmupLeft, batch.count());
    if (warming > 0) {
      replay(batch, 0, warming);
      Arrays.setAll(atWarmupEnd, caches::counts);
    }
    replay(batch, warming, batch.count());
  }

  /** The requests after the warm-up. */
  HitCounts counts(int index) {
    return caches.counts(index).minus(atWarmupEnd[index]);
  }

  Timeline timeline(int index) {
    return timelines[index];
  }

  private void replay(RequestBatch batch, int from, int to) {
    int start = from;
    while (start < to) {
      long untilPoint = timelines[0].nextRequest() - requests;
      int end = (int) Math.min(to, start + Math.min(Lookahead.MAX_REQUESTS, untilPoint));
      caches.request(batch, start, end, startMillis);
      requests += end - start;
      if (end - start == untilPoint) {
        addPoints();
      }
      start = end;
    }
  }

  private void addPoints() {
    for (int index = 0; index < timelines.length; index++) {
      timelines[index].add(new Timeline.Point(caches.nowSeconds(), caches.counts(index)));
    }
  }
}
