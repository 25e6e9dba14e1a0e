package dev.hopcache.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hopcache.policy.PolicyCatalog;
import java.util.List;
import org.junit.jupiter.api.Test;

class LoopCopiesTest {
  @Test
  void eachClassOfPolicyHasOneLoopOfItsOwn() {
    assertThat(List.of(loop("lru"), loop("sieve"), loop("arc"))).doesNotHaveDuplicates();
    assertThat(loop("arc:step=size")).isEqualTo(loop("arc"));
  }

  private static Class<?> loop(String spec) {
    PolicyFactory factory = PolicyCatalog.builtIn().parse(spec).factory();
    return ReplayedCaches.of(factory, new long[] {100}, 1).getClass();
  }
}
