package dev.hopcache.policy.auto;

import it.unimi.dsi.fastutil.HashCommon;

/**
 * The last visits of objects that are not cached, in a table of bounded size. A key has a bucket of
 * eight entries, and a full bucket forgets the object that is least likely to be wanted.
 */
final class Absentees {
  static final int NONE = -1;

  private static final int BUCKET_WORDS = 16;
  private static final int MIN_LIMIT_ENTRIES = 1 << 16;
  private static final int MAX_LIMIT_ENTRIES = 1 << 28;
  private static final long ENTRIES_PER_CACHED_OBJECT = 3;

  /** The low bits of an entry's first word are the top of its mean gap, a positive float. */
  private static final int GAP_BITS = 20;

  private static final long GAP_MASK = (1L << GAP_BITS) - 1;
  private static final int GAP_SHIFT = Float.SIZE - 1 - GAP_BITS;

  private final ReturnModel model;

  /** Pairs of (hash, mean gap) and a {@link Visit}, which is 0 in a free entry. */
  private long[] words = new long[4 * BUCKET_WORDS];

  private int count;

  /** The buckets from this word on are in the model's census, which must follow their changes. */
  private int firstCounted = words.length;

  Absentees(ReturnModel model) {
    this.model = model;
  }

  int count() {
    return count;
  }

  int capacity() {
    return words.length / 2;
  }

  /** The key's entry, or {@link #NONE}. */
  int find(long key) {
    long hash = hash(key);
    int first = bucket(hash);
    for (int entry = first; entry < first + BUCKET_WORDS; entry += 2) {
      if ((words[entry] & ~GAP_MASK) == hash && words[entry + 1] != 0) {
        return entry;
      }
    }
    return NONE;
  }

  float meanGap(int entry) {
    return Float.intBitsToFloat((int) (words[entry] & GAP_MASK) << GAP_SHIFT);
  }

  /** Frees the entry and returns its visit. */
  long take(int entry) {
    countWait(entry, -1);
    long visit = words[entry + 1];
    words[entry + 1] = 0;
    count--;
    return visit;
  }

  void add(long key, long visit, float meanGap, long now) {
    long hash = hash(key);
    int entry = freeEntry(hash);
    if (entry == NONE) {
      entry = leastWanted(bucket(hash), now);
      long lost = take(entry);
      model.table(Visit.row(lost)).addLoss(Visit.age(lost, now));
    }
    words[entry] = hash | Float.floatToRawIntBits(meanGap) >>> GAP_SHIFT;
    words[entry + 1] = visit;
    countWait(entry, 1);
    count++;
  }

  /** Doubles the table if it is half full and below its limit for a cache of so many objects. */
  void growFor(int cachedObjects) {
    int entries = capacity();
    if (count > entries / 2
        && entries < MAX_LIMIT_ENTRIES
        && entries < Math.max(MIN_LIMIT_ENTRIES, ENTRIES_PER_CACHED_OBJECT * cachedObjects)) {
      long[] old = words;
      words = new long[2 * old.length];
      firstCounted *= 2;
      for (int from = 0; from < old.length; from += 2) {
        if (old[from + 1] != 0) {
          int to = freeEntry(old[from]);
          words[to] = old[from];
          words[to + 1] = old[from + 1];
        }
      }
    }
  }

  void startCensus() {
    firstCounted = words.length;
  }

  /** Goes on with the census until at most so many entries are left to count. */
  void countAllBut(long entries) {
    int end = firstCounted;
    if (2 * entries < end) {
      firstCounted = (int) (2 * entries) & -BUCKET_WORDS;
      for (int entry = firstCounted; entry < end; entry += 2) {
        countWait(entry, 1);
      }
    }
  }

  private void countWait(int entry, int times) {
    if (entry >= firstCounted && words[entry + 1] != 0) {
      model.addOpenWait(words[entry + 1], times);
    }
  }

  private int freeEntry(long hash) {
    int first = bucket(hash);
    for (int entry = first; entry < first + BUCKET_WORDS; entry += 2) {
      if (words[entry + 1] == 0) {
        return entry;
      }
    }
    return NONE;
  }

  private int leastWanted(int first, long now) {
    int least = first;
    float lowest = Float.POSITIVE_INFINITY;
    for (int entry = first; entry < first + BUCKET_WORDS; entry += 2) {
      float density = model.density(Visit.row(words[entry + 1]), Visit.age(words[entry + 1], now));
      if (density < lowest) {
        lowest = density;
        least = entry;
      }
    }
    return least;
  }

  /** Takes the hash's top bits, so that growing splits each bucket in two. */
  private int bucket(long hash) {
    return (int) (hash >>> (Long.numberOfLeadingZeros(words.length) + 1)) & -BUCKET_WORDS;
  }

  private static long hash(long key) {
    return HashCommon.murmurHash3(key) & ~GAP_MASK;
  }
}
