package dev.hopcache.cli;

import dev.hopcache.jobs.NamedFiles;
import dev.hopcache.policy.Catalogs;
import dev.hopcache.policy.PolicyCatalog;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The option of every command that takes a policy. */
final class PluginOptions {
  @Option(
      names = "--plugin",
      order = 55,
      paramLabel = "JAR",
      description = "A jar with policies of your own; may be repeated.")
  List<Path> jars = new ArrayList<>();

  /** The jars, and all else but logs that the command has read. */
  final NamedFiles files = new NamedFiles();

  /** The built-in policies and those of the plug-ins. */
  PolicyCatalog catalog() {
    return Catalogs.of(names(), files);
  }

  List<String> names() {
    List<String> names = new ArrayList<>();
    for (Path jar : jars) {
      names.add(jar.toString());
    }
    return names;
  }
}
