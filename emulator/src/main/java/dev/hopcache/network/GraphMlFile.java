package dev.hopcache.network;

import static java.util.Objects.requireNonNull;

import dev.hopcache.json.ConfigFile;
import dev.hopcache.traces.support.BadInputException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jgrapht.alg.util.Triple;
import org.jgrapht.nio.ImportException;
import org.jgrapht.nio.graphml.GraphMLEventDrivenImporter;
import org.xml.sax.SAXParseException;

/** Reads GraphML, with the attributes that the Internet Topology Zoo uses. */
final class GraphMlFile {
  private static final double EARTH_RADIUS_KM = 6371;
  private static final double FIBRE_KM_PER_SECOND = 200_000;

  private record Edge(String source, String target, Map<String, String> attributes) {}

  private final Path file;
  private final Map<String, Map<String, String>> nodes = new LinkedHashMap<>();
  private final List<Edge> edges = new ArrayList<>();

  private GraphMlFile(Path file) {
    this.file = file;
  }

  /**
   * Parallel links become one with their bandwidths added, and loops are dropped.
   *
   * @param uniform whether to pass over the speeds and coordinates
   * @param fallbackBytesPerSecond for a link without a speed; if unset, the median of the others
   */
  static Graph read(Path file, boolean uniform, double fallbackBytesPerSecond) {
    GraphMlFile reader = new GraphMlFile(file);
    reader.load();
    try {
      return reader.graph(uniform, fallbackBytesPerSecond);
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
  }

  private void load() {
    String text = ConfigFile.readText(file);
    if (text.contains("<!DOCTYPE")) {
      // It could name other files or hosts to read.
      throw new BadInputException(file + ": GraphML with a DOCTYPE is not read; remove that line");
    }
    IdentityHashMap<Triple<String, String, Double>, Map<String, String>> attributes =
        new IdentityHashMap<>();
    GraphMLEventDrivenImporter importer = new GraphMLEventDrivenImporter();
    importer.setSchemaValidation(false);
    importer.addVertexConsumer(this::attributesOf);
    importer.addVertexAttributeConsumer(
        (key, value) -> attributesOf(key.getFirst()).put(key.getSecond(), value.getValue()));
    importer.addEdgeConsumer(
        edge ->
            edges.add(
                new Edge(
                    edge.getFirst(),
                    edge.getSecond(),
                    attributes.computeIfAbsent(edge, unused -> new HashMap<>()))));
    importer.addEdgeAttributeConsumer(
        (key, value) ->
            attributes
                .computeIfAbsent(key.getFirst(), unused -> new HashMap<>())
                .put(key.getSecond(), value.getValue()));
    try {
      importer.importInput(new StringReader(text.stripLeading().isEmpty() ? "<graphml/>" : text));
    } catch (ImportException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      String line = cause instanceof SAXParseException at ? ", line " + at.getLineNumber() : "";
      throw new BadInputException(file + line + ": not valid GraphML: " + cause.getMessage(), e);
    }
    if (nodes.isEmpty()) {
      throw new BadInputException(file + " holds no GraphML nodes");
    }
  }

  private Map<String, String> attributesOf(String node) {
    return nodes.computeIfAbsent(node, unused -> new HashMap<>());
  }

  private Graph graph(boolean uniform, double fallbackBytesPerSecond) {
    Graph graph = new Graph();
    Map<String, Integer> numbers = addNodes(graph);
    double fallback = Double.isNaN(fallbackBytesPerSecond) ? medianSpeed() : fallbackBytesPerSecond;
    for (Edge edge : edges) {
      // The importer has checked that both ends are declared.
      int from = requireNonNull(numbers.get(edge.source()));
      int to = requireNonNull(numbers.get(edge.target()));
      if (from == to) {
        continue;
      }
      double speed = Double.isNaN(speed(edge)) ? fallback : speed(edge);
      double parallel = graph.between(from, to).map(Topology.Link::bytesPerSecond).orElse(0.0);
      graph.put(
          uniform
              ? new Topology.Link(from, to, Graph.UNSET, Graph.UNSET)
              : new Topology.Link(from, to, delaySeconds(edge), speed + parallel));
    }
    return graph;
  }

  /** A node is named by its label, with its id added where labels repeat. */
  private Map<String, Integer> addNodes(Graph graph) {
    Map<String, Integer> uses = new HashMap<>();
    nodes.forEach((id, node) -> uses.merge(node.getOrDefault("label", id), 1, Integer::sum));
    Map<String, Integer> numbers = new HashMap<>();
    nodes.forEach(
        (id, node) -> {
          String label = node.getOrDefault("label", id);
          numbers.put(id, graph.node(uses.getOrDefault(label, 1) == 1 ? label : label + "#" + id));
        });
    return numbers;
  }

  private double medianSpeed() {
    double[] known =
        edges.stream().mapToDouble(GraphMlFile::speed).filter(Double::isFinite).sorted().toArray();
    return known.length == 0 ? Graph.UNSET : known[known.length / 2];
  }

  private static double speed(Edge edge) {
    double bytesPerSecond = number(edge.attributes(), "LinkSpeedRaw") / 8;
    return bytesPerSecond >= 1 ? bytesPerSecond : Graph.UNSET;
  }

  /** Light in fibre along the great circle; unset if a coordinate is missing. */
  private double delaySeconds(Edge edge) {
    Map<String, String> a = attributesOf(edge.source());
    Map<String, String> b = attributesOf(edge.target());
    double north = Math.toRadians(number(a, "Latitude"));
    double south = Math.toRadians(number(b, "Latitude"));
    double across = Math.toRadians(number(a, "Longitude") - number(b, "Longitude"));
    double cosine =
        StrictMath.sin(north) * StrictMath.sin(south)
            + StrictMath.cos(north) * StrictMath.cos(south) * StrictMath.cos(across);
    return StrictMath.acos(Math.max(-1, Math.min(1, cosine)))
        * EARTH_RADIUS_KM
        / FIBRE_KM_PER_SECOND;
  }

  private static double number(Map<String, String> attributes, String name) {
    String text = attributes.getOrDefault(name, "");
    try {
      return text.isBlank() ? Graph.UNSET : Double.parseDouble(text);
    } catch (NumberFormatException e) {
      throw new BadInputException(name + " must be a number, not '" + text + "'", e);
    }
  }
}
