package dev.hopcache.sweep;

import java.util.List;

/** The policies and sizes, as typed, at which every log is replayed. */
public record Grid(List<String> policies, List<String> sizes) {
  /** Sizes vary fastest. */
  int row(int policy, int size) {
    return policy * sizes.size() + size;
  }
}
