package dev.hopcache.overlay;

import com.fasterxml.jackson.databind.JsonNode;
import dev.hopcache.drive.DriveTargets;
import dev.hopcache.json.JsonTree;
import dev.hopcache.network.Topology;
import dev.hopcache.proxy.wire.Endpoint;
import dev.hopcache.traces.support.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.net.URLConnection;
import java.util.ArrayList;
import java.util.List;

/** Spreads a log's clients and objects over a running overlay, just as the simulator does. */
public record OverlayTargets(List<InetSocketAddress> entries, List<Endpoint> origins)
    implements DriveTargets {
  private static final int TIMEOUT_MILLIS = 10_000;

  /** Asks the overlay's admin port for its nodes. */
  public static OverlayTargets ask(Endpoint admin) {
    JsonNode stats;
    try {
      URLConnection connection =
          URI.create("http://" + admin + "/stats").toURL().openConnection(Proxy.NO_PROXY);
      connection.setConnectTimeout(TIMEOUT_MILLIS);
      connection.setReadTimeout(TIMEOUT_MILLIS);
      try (InputStream in = connection.getInputStream()) {
        stats = JsonTree.read(in);
      }
    } catch (IOException e) {
      throw BadInputException.of("cannot reach an overlay's admin port at " + admin, e);
    }
    List<Endpoint> entries = endpoints(stats.path("entries"));
    List<Endpoint> origins = endpoints(stats.path("origins"));
    if (entries.isEmpty() || origins.isEmpty()) {
      throw new BadInputException(
          admin + " is not an overlay's admin port; for a single proxy use --proxy");
    }
    return new OverlayTargets(entries.stream().map(Endpoint::resolve).toList(), origins);
  }

  @Override
  public InetSocketAddress proxy(int client, long requestNumber) {
    return pick(entries, client);
  }

  @Override
  public Endpoint origin(long key) {
    return pick(origins, key);
  }

  private static <T> T pick(List<T> choices, long hash) {
    return choices.get(Topology.spread(hash, choices.size()));
  }

  private static List<Endpoint> endpoints(JsonNode list) {
    List<Endpoint> endpoints = new ArrayList<>();
    list.forEach(item -> endpoints.add(Endpoint.parseOption(item.asText())));
    return endpoints;
  }
}
