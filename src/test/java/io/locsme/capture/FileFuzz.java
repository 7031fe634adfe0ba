package io.locsme.capture;

import com.code_intelligence.jazzer.junit.FuzzTest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.provider.MethodSource;

/** Lets Jazzer search for files that break {@link AnyFile}. See docs/internals/architecture.md. */
class FileFuzz {
  private static final String TIME = "3m";

  @TempDir static Path folder;

  static Stream<byte[]> wav() throws IOException {
    return AnyFile.inputs("wav");
  }

  @MethodSource
  @FuzzTest(maxDuration = TIME)
  void wav(byte[] file) throws IOException {
    AnyFile.check("wav", file, folder);
  }

  static Stream<byte[]> npy() throws IOException {
    return AnyFile.inputs("npy");
  }

  @MethodSource
  @FuzzTest(maxDuration = TIME)
  void npy(byte[] file) throws IOException {
    AnyFile.check("npy", file, folder);
  }

  static Stream<byte[]> csv() throws IOException {
    return AnyFile.inputs("csv");
  }

  @MethodSource
  @FuzzTest(maxDuration = TIME)
  void csv(byte[] file) throws IOException {
    AnyFile.check("csv", file, folder);
  }

  static Stream<byte[]> sac() throws IOException {
    return AnyFile.inputs("sac");
  }

  @MethodSource
  @FuzzTest(maxDuration = TIME)
  void sac(byte[] file) throws IOException {
    AnyFile.check("sac", file, folder);
  }

  static Stream<byte[]> sigmf() throws IOException {
    return AnyFile.inputs("sigmf");
  }

  @MethodSource
  @FuzzTest(maxDuration = TIME)
  void sigmf(byte[] file) throws IOException {
    AnyFile.check("sigmf", file, folder);
  }

  static Stream<byte[]> raw() throws IOException {
    return AnyFile.inputs("raw");
  }

  @MethodSource
  @FuzzTest(maxDuration = TIME)
  void raw(byte[] file) throws IOException {
    AnyFile.check("raw", file, folder);
  }

  static Stream<byte[]> positions() throws IOException {
    return AnyFile.inputs("positions");
  }

  @MethodSource
  @FuzzTest(maxDuration = TIME)
  void positions(byte[] file) throws IOException {
    AnyFile.check("positions", file, folder);
  }

  static Stream<byte[]> mseed() throws IOException {
    return AnyFile.inputs("mseed");
  }

  @MethodSource
  @FuzzTest(maxDuration = TIME)
  void mseed(byte[] file) throws IOException {
    AnyFile.check("mseed", file, folder);
  }

  static Stream<byte[]> xml() throws IOException {
    return AnyFile.inputs("xml");
  }

  @MethodSource
  @FuzzTest(maxDuration = TIME)
  void xml(byte[] file) throws IOException {
    AnyFile.check("xml", file, folder);
  }
}
