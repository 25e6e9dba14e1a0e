package dev.hopcache.network.evolution;

import dev.hopcache.json.ConfigFile;
import dev.hopcache.json.ConfigNode;
import dev.hopcache.json.Json;
import dev.hopcache.json.StoredFormat;
import dev.hopcache.ml.gp.FormulaException;
import dev.hopcache.ml.gp.Generation;
import dev.hopcache.ml.gp.Notation;
import dev.hopcache.traces.support.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The file in which an evolution keeps the last generation of each restart. */
record Checkpoint(Path file, String fingerprint) {
  private static final StoredFormat ONE_RESTART = new StoredFormat("hopcache-evolution", 1);

  /** Adds further restarts. */
  private static final StoredFormat FORMAT = new StoredFormat(ONE_RESTART.name(), 2);

  /** Each restart that has begun; none if there is no file yet. */
  List<Generation> read(Notation notation, int population) {
    if (!Files.exists(file)) {
      return List.of();
    }
    ConfigNode root = ConfigFile.read(file);
    if (!FORMAT.names(root)) {
      throw new BadInputException(
          file + " is not a checkpoint of hopcache evolve; name another file");
    }
    FORMAT.check(root);
    if (!root.get("fingerprint").text().equals(fingerprint)) {
      throw new BadInputException(
          file
              + " is from a run with another network, seed or setting; delete it or name another file");
    }
    List<Generation> restarts = new ArrayList<>(List.of(generation(root, notation, population)));
    for (ConfigNode restart : root.find("restarts").map(ConfigNode::items).orElse(List.of())) {
      restarts.add(generation(restart, notation, population));
    }
    return restarts;
  }

  void write(List<Generation> restarts) {
    Map<String, Object> json = Json.object("fingerprint", fingerprint);
    json.putAll(json(restarts.get(0)));
    if (restarts.size() > 1) {
      json.put("restarts", restarts.stream().skip(1).map(Checkpoint::json).toList());
    }
    (restarts.size() == 1 ? ONE_RESTART : FORMAT).write(file, json);
  }

  private static Generation generation(ConfigNode root, Notation notation, int population) {
    List<String> ranked =
        root.get("ranked").items().stream().map(f -> formula(f, notation)).toList();
    List<Generation.Champion> champions = new ArrayList<>();
    for (ConfigNode champion : root.get("champions").items()) {
      champions.add(
          new Generation.Champion(
              formula(champion.get("formula"), notation),
              champion.get("cost").number(0, Double.MAX_VALUE),
              champion.get("medianCost").number(0, Double.MAX_VALUE)));
    }
    if (ranked.size() != population || champions.isEmpty()) {
      throw root.error("formulas are missing");
    }
    return new Generation(ranked, champions);
  }

  private static Map<String, Object> json(Generation generation) {
    List<Object> champions = new ArrayList<>();
    for (Generation.Champion champion : generation.champions()) {
      champions.add(
          Json.object(
              "formula",
              champion.formula(),
              "cost",
              champion.cost(),
              "medianCost",
              champion.medianCost()));
    }
    return Json.object("ranked", generation.ranked(), "champions", champions);
  }

  private static String formula(ConfigNode text, Notation notation) {
    try {
      return notation.format(notation.parse(text.text()));
    } catch (FormulaException e) {
      throw text.error("character " + (e.offset() + 1) + ": " + e.getMessage());
    }
  }
}
