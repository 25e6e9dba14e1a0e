package dev.hopcache.cluster;

import dev.hopcache.jobs.Cluster;
import dev.hopcache.jobs.Job;
import dev.hopcache.jobs.Tasks;
import java.io.Serializable;
import java.util.Map;

/** What {@code --spark} finds on the class path. */
public final class SparkCluster implements Cluster {
  @Override
  public <I extends Serializable, O extends Serializable> Tasks<I, O> start(
      Job<I, O> job, Map<String, byte[]> files, Access access) {
    Driver driver = Driver.connect(access);
    try {
      return new SparkTasks<>(driver, job, files, access.warnings());
    } catch (RuntimeException e) {
      driver.close();
      throw e;
    }
  }
}
