package dev.hopcache.policy.auto;

import dev.hopcache.cache.Cache;
import dev.hopcache.cache.Policy;
import dev.hopcache.cache.PolicyType;
import dev.hopcache.cache.Store;
import dev.hopcache.layout.Goal;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Keeps the objects that promise the most hits, or hit bytes, per byte and time. The promise comes
 * from a {@link ReturnModel}; docs/auto.md explains the method.
 */
public final class Auto implements Policy {
  public static final PolicyType TYPE =
      new PolicyType(
          "auto",
          "Learns from the traffic when objects return, and keeps the most promising.",
          List.of(new PolicyType.Setting("goal", "hits|bytes", "the rate to raise (default hits)")),
          spec -> {
            Goal goal = spec.choice("goal", List.of(Goal.values()));
            return store -> new Auto(store, goal, Auto.CENSUS_PACE);
          });

  private static final long MIN_FIT_INTERVAL = 50;
  private static final long USUAL_FIT_INTERVAL = 1 << 15;

  /** A fit visits every known object, so fits are spaced to cost at most this many per request. */
  private static final int VISITS_PER_REQUEST = 8;

  /** The last requests before a fit share those visits, so many each, so that none waits long. */
  private static final int CENSUS_PACE = 256;

  private static final long MAX_HALF_LIFE_IN_FITS = 32;
  private static final float NOVELTY_REQUESTS = 8;

  private final Store store;
  private final Goal goal;
  private final long censusPace;
  private final ReturnModel model = new ReturnModel();
  private final Residents residents = new Residents(model);
  private final Absentees absentees = new Absentees(model);
  private final IntArrayList victims = new IntArrayList();
  private float noveltyShare;
  private long nextFit;
  private long censusStart;

  // What is known of the current request's object.
  private long visit;
  private float meanGap;

  /** The pace, in objects for each request, changes no decision. */
  Auto(Store store, Goal goal, int censusPace) {
    this.censusPace = censusPace;
    this.store = store;
    this.goal = goal;
  }

  @Override
  public void onHit(int slot) {
    long now = beginRequest();
    recordReturn(residents.visit(slot), residents.meanGap(slot), now);
    residents.set(slot, visit, meanGap, weight(slot));
  }

  @Override
  public void onMiss(int slot) {
    long now = beginRequest();
    absentees.growFor(residents.count());
    int entry = absentees.find(store.key(slot));
    if (entry == Absentees.NONE) {
      noveltyShare += (1 - noveltyShare) / NOVELTY_REQUESTS;
      visit = Visit.of(now, 1, model.rowOf(Habit.codeOfFirst(noveltyShare)));
      meanGap = 0;
    } else {
      recordReturn(absentees.take(entry), absentees.meanGap(entry), now);
    }
    if (makeRoom(slot, now)) {
      store.insert(slot);
      residents.add(slot, visit, meanGap, weight(slot), store.random());
      residents.consider(slot, now);
    } else {
      absentees.add(store.key(slot), visit, meanGap, now);
    }
  }

  /** The object is forgotten, so that one that changes at every request never looks popular. */
  @Override
  public void onRemove(int slot) {
    long last = residents.visit(slot);
    model.table(Visit.row(last)).addLoss(Visit.age(last, store.requestNumber()));
    residents.remove(slot);
  }

  @Override
  public Map<String, Object> state() {
    return new TreeMap<>(
        Map.of(
            "goal",
            goal.toString(),
            "habits",
            model.habits(),
            "rememberedObjects",
            absentees.count()));
  }

  private long beginRequest() {
    long now = store.requestNumber();
    if (now >= censusStart) {
      advanceCensus(now);
    }
    return now;
  }

  private void advanceCensus(long now) {
    if (now > nextFit) {
      startCensus(now); // its request was for an oversized object, so the ages counted are too low
    }
    residents.countAllBut((nextFit - now) * censusPace);
    absentees.countAllBut((nextFit - now) * censusPace);
    if (now == nextFit) {
      fit(now);
    }
  }

  private void startCensus(long fitAt) {
    nextFit = fitAt;
    model.startCensus(fitAt);
    residents.startCensus();
    absentees.startCensus();
  }

  private void fit(long now) {
    long longest =
        Math.max(
            USUAL_FIT_INTERVAL,
            ((long) residents.count() + absentees.count()) / VISITS_PER_REQUEST);
    long next = now + Math.max(MIN_FIT_INTERVAL, Math.min(longest, now / 32));
    model.fit(now, (double) Math.min(1000 + now / 4, MAX_HALF_LIFE_IN_FITS * longest), next);
    startCensus(next);
    // Early enough for tables that double meanwhile.
    censusStart = next - 2L * Math.max(residents.count(), absentees.capacity()) / censusPace;
  }

  private void recordReturn(long last, float lastMeanGap, long now) {
    long gap = Visit.age(last, now);
    model.table(Visit.row(last)).addReturn(gap);
    // The floor keeps the share out of the subnormal floats, which are slow.
    noveltyShare = Math.max(1e-6f, noveltyShare - noveltyShare / NOVELTY_REQUESTS);
    meanGap = lastMeanGap + ((float) gap - lastMeanGap) / (float) Visit.count(last);
    int count = Math.min(Habit.MAX_COUNT, Visit.count(last) + 1);
    visit = Visit.of(now, count, model.rowOf(Habit.codeOfRepeat(count, meanGap, (float) gap)));
  }

  /** Evicts enough for the newcomer, or nothing if one of the victims would be worth more. */
  private boolean makeRoom(int newcomer, long now) {
    long freeBytes = store.capacityBytes() - store.usedBytes();
    if (store.hasRoomFor(newcomer)) {
      if (freeBytes < store.capacityBytes() / 5) {
        // One large victim makes room for many misses, which must not stop the search.
        residents.sweep(now);
      }
      return true;
    }
    residents.reassess(now);
    float worth = model.density(Visit.row(visit), 0) * weight(newcomer);
    victims.clear();
    while (freeBytes < store.sizeBytes(newcomer)) {
      int victim = residents.takeWorstBelow(worth, now);
      if (victim == Cache.NO_SLOT) {
        spareVictims(now);
        return false;
      }
      reweigh(victim, Float.POSITIVE_INFINITY);
      victims.add(victim);
      freeBytes += store.sizeBytes(victim);
    }
    for (int i = 0; i < victims.size(); i++) {
      int victim = victims.getInt(i);
      absentees.add(store.key(victim), residents.visit(victim), residents.meanGap(victim), now);
      residents.remove(victim);
      store.evict(victim);
    }
    return true;
  }

  private void spareVictims(long now) {
    for (int i = 0; i < victims.size(); i++) {
      int spared = victims.getInt(i);
      reweigh(spared, weight(spared));
      residents.consider(spared, now);
    }
  }

  private void reweigh(int slot, float weight) {
    residents.set(slot, residents.visit(slot), residents.meanGap(slot), weight);
  }

  /** What a hit is worth for each byte that the object takes up. */
  private float weight(int slot) {
    return goal == Goal.BYTES ? 1 : 1 / (float) store.sizeBytes(slot);
  }
}
