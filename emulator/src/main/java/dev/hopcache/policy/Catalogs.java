package dev.hopcache.policy;

import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;

/** Makes the catalogue of a command line. */
public final class Catalogs {
  private Catalogs() {}

  /**
   * The built-in policies and those of the plug-ins.
   *
   * @param locator says where a jar, or a file that a spec names, is on this machine
   */
  public static PolicyCatalog of(List<String> plugins, UnaryOperator<Path> locator) {
    PolicyCatalog catalog = PolicyCatalog.builtIn().locating(locator);
    for (String jar : plugins) {
      catalog = catalog.withPlugin(locator.apply(Path.of(jar)));
    }
    return catalog;
  }
}
