package dev.hopcache.cluster;

import static java.util.Objects.requireNonNull;

import dev.hopcache.jobs.Cluster;
import dev.hopcache.jobs.ClusterException;
import dev.hopcache.traces.support.BadInputException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.hadoop.util.ShutdownHookManager;
import org.apache.spark.api.java.JavaSparkContext;

/** A connection to a Spark master that never waits longer than the user allows. */
final class Driver implements AutoCloseable {
  private final JavaSparkContext context;
  private final Cluster.Access access;
  private long executorSeenNanos = System.nanoTime();

  private Driver(JavaSparkContext context, Cluster.Access access) {
    this.context = context;
    this.access = access;
  }

  static Driver connect(Cluster.Access access) {
    DriverSettings.configureLog(access.verbose());
    FutureTask<JavaSparkContext> connecting =
        new FutureTask<>(
            () -> {
              knock(access);
              return new JavaSparkContext(DriverSettings.of(access.master()));
            });
    Thread thread = new Thread(connecting, "connecting");
    thread.setDaemon(true);
    thread.start();
    long startNanos = System.nanoTime();
    // A driver in this process waits for nobody.
    long limitSeconds =
        access.master().startsWith("local") ? Long.MAX_VALUE : access.patience().toSeconds();
    try {
      return new Driver(connecting.get(limitSeconds, TimeUnit.SECONDS), access);
    } catch (TimeoutException e) {
      throw silent(access, startNanos, e);
    } catch (ExecutionException e) {
      throw explain(access, startNanos, requireNonNull(e.getCause()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("interrupted");
    }
  }

  JavaSparkContext context() {
    return context;
  }

  /** Spark itself would wait for an executor for ever. */
  void checkAlive() {
    // Ctrl-C stops Spark too, which must not pass for a lost cluster.
    if (ShutdownHookManager.get().isShutdownInProgress()) {
      throw new CancellationException("interrupted");
    }
    if (context.sc().isStopped()) {
      throw new ClusterException(
          "the Spark master "
              + access.master()
              + " has ended this application; --debug shows Spark's log",
          null);
    }
    // The driver is listed among the executors.
    if (context.isLocal() || context.sc().statusTracker().getExecutorInfos().length > 1) {
      executorSeenNanos = System.nanoTime();
    } else if (System.nanoTime() - executorSeenNanos > access.patience().toNanos()) {
      throw new ClusterException(
          "the Spark master %s gave no executor for %d s; it needs a worker that has spark.executor.memory free and can reach this machine. --spark-timeout waits longer"
              .formatted(access.master(), access.patience().toSeconds()),
          null);
    }
  }

  @Override
  public void close() {
    context.close();
  }

  /** Spark would take a minute to notice that nothing listens, and not say why. */
  private static void knock(Cluster.Access access) {
    List<InetSocketAddress> addresses = DriverSettings.standaloneAddresses(access.master());
    Set<String> reasons = new LinkedHashSet<>();
    for (InetSocketAddress address : addresses) {
      // Half the time is left for Spark, if only the last stand-by answers.
      long millis = access.patience().toMillis() / 2 / addresses.size();
      try (Socket socket = new Socket()) {
        socket.connect(
            new InetSocketAddress(address.getHostString(), address.getPort()),
            (int) Math.min(Integer.MAX_VALUE, millis));
        return;
      } catch (IOException e) {
        reasons.add(
            e instanceof UnknownHostException ? "unknown host" : String.valueOf(e.getMessage()));
      }
    }
    if (!reasons.isEmpty()) {
      throw new BadInputException(
          "cannot reach the Spark master " + access.master() + ": " + String.join("; ", reasons));
    }
  }

  private static BadInputException explain(
      Cluster.Access access, long startNanos, Throwable cause) {
    String message = String.valueOf(cause.getMessage());
    if (cause instanceof BadInputException refusal) {
      return refusal;
    }
    if (message.contains("stopped SparkContext")) {
      return silent(access, startNanos, cause); // Spark has given up first
    }
    String reason =
        message.contains("parse Master URL")
            ? "write spark://HOST:PORT or local[N]; YARN and Kubernetes need spark-submit"
            : Messages.firstLine(message);
    return new BadInputException(
        "cannot use the Spark master " + access.master() + ": " + reason, cause);
  }

  private static BadInputException silent(Cluster.Access access, long startNanos, Throwable cause) {
    return new BadInputException(
        "cannot reach the Spark master %s: no answer in %d s. The port must be the master's own, usually 7077, and its Spark version the driver's"
            .formatted(
                access.master(), Duration.ofNanos(System.nanoTime() - startNanos).toSeconds()),
        cause);
  }
}
