package dev.hopcache.sweep;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hopcache.json.JsonFile;
import dev.hopcache.layout.Goal;
import dev.hopcache.traces.support.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One log's replay. It is read from its JSON, so a fresh result and a saved one are alike. */
public final class LogResult {
  private final String log;
  private final JsonNode replay;
  private final List<String> warnings;
  private final Grid grid;

  /** Refuses JSON that lacks what the ranking needs. */
  public LogResult(String log, JsonNode replay, List<String> warnings, Grid grid) {
    this.log = log;
    this.replay = replay;
    this.warnings = List.copyOf(warnings);
    this.grid = grid;
    requireCounts(replay.path("trace"), "requests", "objects", "footprintBytes");
    requireCounts(replay.path("counted"), "requests", "bytes");
    requireRows("results", grid.policies().size() * grid.sizes().size());
    requireRows("baseline", grid.sizes().size());
  }

  public String log() {
    return log;
  }

  public List<String> warnings() {
    return warnings;
  }

  /** The object that {@code replay --json} prints, with LRU's rows as {@code baseline}. */
  public Map<String, Object> replay() {
    return JsonFile.plain(replay);
  }

  /** A count from the replay's {@code trace}. */
  public long count(String name) {
    return replay.path("trace").path(name).asLong();
  }

  /** One sentence for each row whose policy threw. */
  public List<String> errors() {
    List<String> errors = new ArrayList<>();
    for (int policy = 0; policy < grid.policies().size(); policy++) {
      for (int size = 0; size < grid.sizes().size(); size++) {
        if (failed(policy, size)) {
          errors.add(
              "policy '%s' failed on %s at %s: %s"
                  .formatted(
                      grid.policies().get(policy),
                      log,
                      grid.sizes().get(size),
                      row(policy, size).path("error").asText()));
        }
      }
    }
    return errors;
  }

  /** The row's fields, as in the replay's JSON. */
  public Map<String, Object> fields(int policy, int size) {
    return JsonFile.plain(row(policy, size));
  }

  /** NaN if the policy failed. */
  public double rate(Goal goal, int policy, int size) {
    return hits(row(policy, size), goal) / total(goal);
  }

  /** From 1 for the most hits. Equals share the mean of their ranks, and a failure comes last. */
  public double rank(Goal goal, int policy, int size) {
    double own = hitsOrLeast(goal, policy, size);
    double rank = 0.5;
    for (int other = 0; other < grid.policies().size(); other++) {
      double theirs = hitsOrLeast(goal, other, size);
      rank += theirs > own ? 1 : theirs == own ? 0.5 : 0;
    }
    return rank;
  }

  /** The share of LRU's misses that the policy avoids; NaN if it failed, or only LRU has none. */
  public double missReduction(Goal goal, int policy, int size) {
    double baselineHits = hits(replay.path("baseline").path(size), goal);
    double gained = hits(row(policy, size), goal) - baselineHits;
    double share = gained == 0 ? 0 : gained / (total(goal) - baselineHits);
    return Double.isInfinite(share) ? Double.NaN : share;
  }

  boolean sawFuture(int policy) {
    return row(policy, 0).path("sawFuture").asBoolean();
  }

  private boolean failed(int policy, int size) {
    return row(policy, size).has("error");
  }

  private JsonNode row(int policy, int size) {
    return replay.path("results").path(grid.row(policy, size));
  }

  private double total(Goal goal) {
    return replay.path("counted").path(goal == Goal.HITS ? "requests" : "bytes").asDouble();
  }

  private double hitsOrLeast(Goal goal, int policy, int size) {
    return failed(policy, size) ? -1 : hits(row(policy, size), goal);
  }

  private static double hits(JsonNode row, Goal goal) {
    return row.path(goal == Goal.HITS ? "hits" : "hitBytes").asDouble(Double.NaN);
  }

  private void requireRows(String name, int count) {
    JsonNode rows = replay.path(name);
    if (!rows.isArray() || rows.size() != count) {
      throw new BadInputException("\"" + name + "\" must have " + count + " rows");
    }
    for (JsonNode row : rows) {
      if (!row.has("error")) {
        requireCounts(row, "hits", "hitBytes");
      }
    }
  }

  private static void requireCounts(JsonNode object, String... names) {
    for (String name : names) {
      if (!object.path(name).isIntegralNumber()) {
        throw new BadInputException("the count \"" + name + "\" is missing");
      }
    }
  }
}
