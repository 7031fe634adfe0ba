package io.locsme.local;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Where the tool's own files are, in a checkout or an unpacked archive. */
public record Installation(Path home, Path jars) {
  private static final Pattern IN_FLINK =
      Pattern.compile(
          "(flink-(?!connector-kafka)|frocksdb|kryo|reflectasm|objenesis|minlog|javassist|async-profiler|jsr305|slf4j|log4j|lz4|snappy|snakeyaml-engine|commons-(cli|codec|collections|compress|io|lang3|math3|text)).*");

  public static Installation find() {
    try {
      Path jars =
          requireNonNull(
              Path.of(
                      Installation.class
                          .getProtectionDomain()
                          .getCodeSource()
                          .getLocation()
                          .toURI())
                  .getParent());
      return new Installation(
          Files.isDirectory(jars.resolve("flink-conf")) ? jars : requireNonNull(jars.getParent()),
          jars);
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  public Path jobJar() {
    return jars.resolve("locsme-job.jar");
  }

  Path toolJar() {
    return jars.resolve("locsme.jar");
  }

  /**
   * Only what a Flink distribution holds, so the job jar must bring the rest, as on any cluster.
   */
  String flinkClasspath() throws IOException {
    // The manifest's list, since a checkout's lib may still hold the versions of earlier builds.
    try (JarFile tool = new JarFile(toolJar().toFile())) {
      return Stream.of(tool.getManifest().getMainAttributes().getValue("Class-Path").split(" "))
          .map(jars::resolve)
          .filter(jar -> IN_FLINK.matcher(String.valueOf(jar.getFileName())).matches())
          .map(Path::toString)
          .sorted()
          .collect(Collectors.joining(File.pathSeparator));
    }
  }

  static String java() {
    return Path.of(System.getProperty("java.home"), "bin", "java").toString();
  }
}
