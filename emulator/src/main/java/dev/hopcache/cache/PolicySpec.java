package dev.hopcache.cache;

import dev.hopcache.traces.support.BadInputException;
import dev.hopcache.traces.support.Spelling;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A policy's name and its {@code :key=value} options, as typed. */
public final class PolicySpec {
  /** The key of a first option that is only a value, as in {@code rule:count/size}. */
  public static final String ARGUMENT = "";

  private static final int MAX_CHARS = 65_536;

  private final String text;
  private final String name;
  private final Map<String, String> options = new LinkedHashMap<>();

  private PolicySpec(String text) {
    this.text = text;
    List<String> parts = split(text, ':');
    name = parts.get(0).strip().toLowerCase(Locale.ROOT);
    String key = "";
    for (String part : parts.subList(1, parts.size())) {
      int equals = part.indexOf('=');
      if (equals < 0 && (part.startsWith("\\") || part.startsWith("/")) && !key.isEmpty()) {
        options.put(key, options.get(key) + ":" + part); // the colon of C:\layout.json
        continue;
      }
      boolean bare = equals < 0 && options.isEmpty();
      key =
          bare
              ? ARGUMENT
              : (equals < 0 ? part : part.substring(0, equals)).strip().toLowerCase(Locale.ROOT);
      if (options.put(key, equals < 0 && !bare ? "" : part.substring(equals + 1).strip()) != null) {
        throw new BadInputException("policy '" + text + "' sets " + key + " twice");
      }
    }
  }

  /** Reads specs separated by commas, except inside parentheses. */
  public static List<PolicySpec> parseList(String text) {
    if (text.length() > MAX_CHARS) {
      throw new BadInputException("a list of policies is limited to 65,536 characters");
    }
    List<PolicySpec> specs = new ArrayList<>();
    for (String part : split(text, ',')) {
      if (part.isBlank()) {
        throw new BadInputException("a policy is missing in '" + text + "'");
      }
      specs.add(new PolicySpec(part.strip()));
    }
    return specs;
  }

  public static PolicySpec parse(String text) {
    List<PolicySpec> specs = parseList(text);
    if (specs.size() > 1) {
      throw new BadInputException("'" + text + "' names several policies, where one is expected");
    }
    return specs.get(0);
  }

  public String name() {
    return name;
  }

  public boolean has(String key) {
    return options.containsKey(key);
  }

  /** The option's value. Parentheses around it, which protect commas and colons, are dropped. */
  public Optional<String> value(String key) {
    String value = options.get(key);
    if (value == null) {
      return Optional.empty();
    }
    if (key.equals(ARGUMENT)) {
      return Optional.of(value);
    }
    if (value.isEmpty()) {
      throw new BadInputException(key + " needs a value, as in " + key + "=VALUE");
    }
    boolean wrapped = value.startsWith("(") && value.endsWith(")");
    return Optional.of(wrapped ? value.substring(1, value.length() - 1) : value);
  }

  /** One of the choices, by its {@code toString}; the first unless the option is given. */
  public <T> T choice(String key, List<T> choices) {
    Optional<String> value = value(key);
    return value.isPresent() ? Spelling.choose(key, value.get(), choices) : choices.get(0);
  }

  public long integer(String key, long fallback, long min, long max) {
    Optional<String> value = value(key);
    if (value.isEmpty()) {
      return fallback;
    }
    if (value.get().matches("-?\\d{1,18}")) {
      long number = Long.parseLong(value.get());
      if (number >= min && number <= max) {
        return number;
      }
    }
    throw new BadInputException(
        "%s must be a whole number from %d to %d, not '%s'".formatted(key, min, max, value.get()));
  }

  public double number(String key, double fallback, double min, double max) {
    Optional<String> value = value(key);
    if (value.isEmpty()) {
      return fallback;
    }
    if (value.get().matches("-?(\\d+\\.?\\d*|\\.\\d+)([eE]-?\\d+)?")) {
      double number = Double.parseDouble(value.get());
      if (number >= min && number <= max) {
        return number;
      }
    }
    throw new BadInputException(
        "%s must be a number from %s to %s, not '%s'".formatted(key, min, max, value.get()));
  }

  /** Fails if {@code key} is given together with any of the {@code others}. */
  public void forbidTogether(String key, String... others) {
    for (String other : others) {
      if (has(key) && has(other)) {
        throw new BadInputException(key + " and " + other + " cannot be given together");
      }
    }
  }

  /** A copy with another value for the option, which still prints as it was typed. */
  PolicySpec with(String key, String value) {
    PolicySpec changed = new PolicySpec(text);
    changed.options.putAll(options);
    changed.options.put(key, value);
    return changed;
  }

  Set<String> keys() {
    return options.keySet();
  }

  @Override
  public String toString() {
    return text;
  }

  private static List<String> split(String text, char separator) {
    List<String> parts = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      depth += c == '(' ? 1 : c == ')' ? -1 : 0;
      if (depth < 0) {
        throw new BadInputException(
            "the ')' at character " + (i + 1) + " of '" + text + "' closes nothing");
      }
      if (c == separator && depth == 0) {
        parts.add(text.substring(start, i));
        start = i + 1;
      }
    }
    if (depth > 0) {
      throw new BadInputException("a '(' is not closed in '" + text + "'");
    }
    parts.add(text.substring(start));
    return parts;
  }
}
