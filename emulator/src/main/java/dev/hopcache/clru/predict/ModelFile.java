package dev.hopcache.clru.predict;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hopcache.cache.Goal;
import dev.hopcache.clru.SizeClasses;
import dev.hopcache.json.ConfigFile;
import dev.hopcache.json.ConfigNode;
import dev.hopcache.json.Json;
import dev.hopcache.json.StoredFormat;
import dev.hopcache.ml.Mlp;
import dev.hopcache.ml.Shape;
import dev.hopcache.traces.support.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/** The JSON file in which {@code train} saves a model. See docs/reference/predictor.md. */
public final class ModelFile {
  /** What users type for the {@link Predictor} that comes with hopcache. */
  public static final String SHIPPED = "default";

  /** And for the {@link TunedModel}. */
  public static final String TUNED = "tuned";

  private static final StoredFormat TUNED_FORMAT = new StoredFormat("hopcache-tuned-model", 1);
  private static final StoredFormat FORMAT = new StoredFormat("hopcache-model", 1);
  private static final MathContext DIGITS = new MathContext(7);
  private static final double MAX_MAGNITUDE = 1e9;

  private ModelFile() {}

  /** Reads the file of this name, or a shipped model. */
  public static LayoutModel any(String name) {
    if (!name.equals(SHIPPED) && !name.equals(TUNED)) {
      return parse(ConfigFile.read(Path.of(name)));
    }
    String title = "the " + name + " model";
    try (InputStream in =
        requireNonNull(ModelFile.class.getResourceAsStream(name + "-model.json"))) {
      return parse(ConfigFile.parse(Path.of(title), new String(in.readAllBytes(), UTF_8)));
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read " + title + ": " + e.getMessage(), e);
    }
  }

  /** The same where there is no cache, so that only a model taught by EM will do. */
  public static Predictor named(String name) {
    if (any(name) instanceof Predictor predictor) {
      return predictor;
    }
    throw new BadInputException(
        "the layouts of %s depend on the cache's size; give it to replay or serve as clru:by=mlp:model=%s, or run tune"
            .formatted(name, name));
  }

  public static void write(Path file, TunedModel model) {
    Mlp saved = rounded(model.network());
    TUNED_FORMAT.write(file, Json.object("checksum", checksum(saved), "network", fields(saved)));
  }

  public static void write(Path file, Predictor predictor) {
    Predictor saved =
        new Predictor(rounded(predictor.boundaries()), rounded(predictor.fractions()));
    FORMAT.write(
        file,
        Json.object(
            "classes", saved.classes(),
            "checksum", checksum(saved.boundaries(), saved.fractions()),
            "boundaries", fields(saved.boundaries()),
            "fractions", fields(saved.fractions())));
  }

  private static LayoutModel parse(ConfigNode root) {
    if (TUNED_FORMAT.names(root)) {
      TUNED_FORMAT.check(root);
      Mlp network = network(root.get("network"), Bands.FEATURES, Goal.values().length);
      verify(root, network);
      return new TunedModel(network);
    }
    FORMAT.check(root);
    int classes = (int) root.get("classes").integer(2, SizeClasses.MAX_PHASES);
    Mlp boundaries = network(root.get("boundaries"), Shape.FEATURES, classes - 1);
    Mlp fractions = network(root.get("fractions"), Shape.FEATURES, 2 * classes);
    verify(root, boundaries, fractions);
    return new Predictor(boundaries, fractions);
  }

  private static void verify(ConfigNode root, Mlp... networks) {
    if (!root.get("checksum").text().equals(checksum(networks))) {
      throw root.get("checksum").error("the model is damaged: its weights do not match");
    }
  }

  private static Mlp network(ConfigNode network, int inputs, int outputs) {
    int neurons = Math.max(1, network.get("hidden").items().size());
    double[] scales = numbers(network.get("inputScales"), inputs);
    if (Arrays.stream(scales).anyMatch(scale -> scale <= 0)) {
      throw network.get("inputScales").error("the model is damaged: scales must be above 0");
    }
    return new Mlp(
        numbers(network.get("inputMeans"), inputs),
        scales,
        rows(network.get("hidden"), neurons, inputs + 1),
        rows(network.get("output"), outputs, neurons + 1));
  }

  private static double[][] rows(ConfigNode list, int count, int width) {
    return items(list, count, "rows").map(row -> numbers(row, width)).toArray(double[][]::new);
  }

  private static double[] numbers(ConfigNode list, int count) {
    return items(list, count, "numbers")
        .mapToDouble(node -> node.number(-MAX_MAGNITUDE, MAX_MAGNITUDE))
        .toArray();
  }

  private static Stream<ConfigNode> items(ConfigNode list, int count, String what) {
    if (list.items().size() != count) {
      throw list.error("the model is damaged: this list must have " + count + " " + what);
    }
    return list.items().stream();
  }

  /** Of the numbers and not of the text, so that the file may be reformatted. */
  private static String checksum(Mlp... networks) {
    CRC32 crc = new CRC32();
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES);
    Stream.of(networks)
        .flatMap(
            network ->
                Stream.of(
                    new double[][] {network.inputMeans(), network.inputScales()},
                    network.hidden(),
                    network.output()))
        .flatMap(Stream::of)
        .flatMapToDouble(Arrays::stream)
        .forEach(number -> crc.update(bytes.putDouble(0, number).array()));
    return HexFormat.of().toHexDigits((int) crc.getValue());
  }

  private static Map<String, Object> fields(Mlp network) {
    return Json.object(
        "inputMeans", list(network.inputMeans()),
        "inputScales", list(network.inputScales()),
        "hidden", Stream.of(network.hidden()).map(ModelFile::list).toList(),
        "output", Stream.of(network.output()).map(ModelFile::list).toList());
  }

  private static List<Double> list(double[] numbers) {
    return Arrays.stream(numbers).boxed().toList();
  }

  private static Mlp rounded(Mlp network) {
    return new Mlp(
        rounded(network.inputMeans()),
        rounded(network.inputScales()),
        Stream.of(network.hidden()).map(ModelFile::rounded).toArray(double[][]::new),
        Stream.of(network.output()).map(ModelFile::rounded).toArray(double[][]::new));
  }

  private static double[] rounded(double[] numbers) {
    return Arrays.stream(numbers)
        .map(number -> new BigDecimal(number, DIGITS).doubleValue())
        .toArray();
  }
}
