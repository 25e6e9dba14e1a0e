package dev.hopcache.policy.auto;

import it.unimi.dsi.fastutil.doubles.DoubleArrays;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Learns when objects of each habit return, from cached and remembered objects alike, so what it
 * learns does not depend on what the cache chose to keep.
 */
final class ReturnModel {
  /** A group's correction is half trusted once this many returns were expected in it. */
  private static final double PRIOR_RETURNS = 8;

  private static final int POOLINGS = Pooling.values().length;

  private final List<LifeTable> tables = new ArrayList<>();

  /** For each habit's code, its row plus one. Rows are given out as habits turn up. */
  private final short[] rows = new short[Habit.CODES];

  private final Int2IntOpenHashMap groupNumbers = new Int2IntOpenHashMap();
  private final double[] waitingByAge = new double[Ages.STEPS];
  private double[] seen = {};
  private double[] expected = {};
  private float[] densities = {};
  private int steps;
  private long lastFit;
  private long censusTime;

  /** Expected hits per request of waiting, for an object of this row and age. */
  float density(int row, long age) {
    return densities[row * Ages.STEPS + Ages.step(age)];
  }

  LifeTable table(int row) {
    return tables.get(row);
  }

  int rowOf(int habitCode) {
    if (rows[habitCode] == 0) {
      addRow(Habit.of(habitCode));
      rows[habitCode] = (short) tables.size();
    }
    return rows[habitCode] - 1;
  }

  /** Begins to count the waits that will be open at this time, in place of any counted so far. */
  void startCensus(long time) {
    censusTime = time;
    tables.forEach(LifeTable::clearOpenWaits);
  }

  /** Adds the wait since a visit to the census, or with −1 takes it back. */
  void addOpenWait(long visit, int times) {
    table(Visit.row(visit)).addOpenWait(Visit.age(visit, censusTime), times);
  }

  int habits() {
    return tables.size();
  }

  /**
   * Fits the model anew. Every wait that is still open must be in the census.
   *
   * @param halfLife of evidence, in requests; that about an old age lasts at least twice that age
   * @param horizon no object will be older than this before the next fit
   */
  void fit(long now, double halfLife, long horizon) {
    steps = Math.min(Ages.STEPS, Ages.step(horizon) + 5);
    double[] fading = new double[steps];
    Arrays.setAll(
        fading,
        step ->
            StrictMath.pow(
                0.5, (double) (now - lastFit) / Math.max(halfLife, 2 * Ages.start(step))));
    lastFit = now;
    Arrays.fill(seen, 0);
    Arrays.fill(expected, 0);
    Arrays.fill(waitingByAge, 0);
    for (LifeTable table : tables) {
      table.closeCensus(steps, fading);
      table.resetHazards();
      addWaiting(table);
    }
    for (int pooling = 0; pooling < POOLINGS; pooling++) {
      for (LifeTable table : tables) {
        addEvidence(table, table.groups[pooling]);
      }
      for (LifeTable table : tables) {
        correct(table, table.groups[pooling]);
      }
    }
    for (int row = 0; row < tables.size(); row++) {
      publish(row);
    }
  }

  /** A new habit starts with what its groups have learnt from the others. */
  private void addRow(Habit habit) {
    int[][] groups = new int[POOLINGS][Ages.STEPS];
    for (Pooling pooling : Pooling.values()) {
      int index = pooling.ordinal();
      for (int step = 0; step < Ages.STEPS; step++) {
        int name = pooling.group(habit, step) * POOLINGS + index;
        groupNumbers.putIfAbsent(name, groupNumbers.size());
        groups[index][step] = groupNumbers.get(name);
      }
    }
    seen = DoubleArrays.grow(seen, groupNumbers.size());
    expected = DoubleArrays.grow(expected, groupNumbers.size());
    LifeTable table = new LifeTable(habit, groups);
    tables.add(table);
    if (densities.length < tables.size() * Ages.STEPS) {
      densities = Arrays.copyOf(densities, 2 * tables.size() * Ages.STEPS);
    }
    table.resetHazards();
    for (int[] groupOfStep : groups) {
      correct(table, groupOfStep);
    }
    publish(tables.size() - 1);
  }

  private void addWaiting(LifeTable table) {
    for (int step = 0; step < steps; step++) {
      waitingByAge[step] += table.waiting[step];
    }
  }

  private void addEvidence(LifeTable table, int[] groupOfStep) {
    for (int step = 0; step < steps; step++) {
      seen[groupOfStep[step]] += table.returns[step];
      expected[groupOfStep[step]] += table.waiting[step] * table.hazards[step];
    }
  }

  private void correct(LifeTable table, int[] groupOfStep) {
    for (int step = 0; step < steps; step++) {
      int group = groupOfStep[step];
      table.hazards[step] *= (seen[group] + PRIOR_RETURNS) / (expected[group] + PRIOR_RETURNS);
    }
  }

  private void publish(int row) {
    LifeTable table = tables.get(row);
    for (int step = 0; step < steps; step++) {
      // One imagined return keeps up hope for ages not yet seen, which a long loop needs.
      table.hazards[step] += 1 / (waitingByAge[step] + Ages.start(step + 1) + 10);
    }
    table.writeDensities(steps, densities, row * Ages.STEPS);
  }
}
