package dev.hopcache.cache;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Finds the files that a spec names, by the options that are declared to take a {@code FILE}. */
public final class SpecFiles {
  private SpecFiles() {}

  /** The spec with each file's name replaced by where {@code locator} says that it is. */
  public static PolicySpec locate(PolicyType type, PolicySpec spec, UnaryOperator<Path> locator) {
    PolicySpec located = spec;
    for (PolicyType.Setting setting : type.settings()) {
      List<String> values = List.of(setting.values().split("\\|", -1));
      Optional<String> name =
          values.contains("FILE") ? spec.value(setting.key()) : Optional.empty();
      if (name.isPresent() && (name.get().equals("FILE") || !values.contains(name.get()))) {
        Path typed = Path.of(name.get());
        Path found = locator.apply(typed);
        located = found.equals(typed) ? located : located.with(setting.key(), found.toString());
      }
    }
    return located;
  }
}
