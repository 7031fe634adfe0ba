package io.locsme.job;

import com.code_intelligence.jazzer.junit.FuzzTest;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Lets Jazzer search for input that breaks {@link AnyInput}. See docs/internals/architecture.md.
 */
class RecordFuzz {
  private static final String TIME = "4m";

  static Stream<byte[]> records() throws IOException {
    return AnyInputTest.records();
  }

  static Stream<byte[]> configurations() throws IOException {
    return AnyInputTest.configurations();
  }

  static Stream<byte[]> traffics() throws IOException {
    return AnyInputTest.traffics();
  }

  @MethodSource("records")
  @FuzzTest(maxDuration = TIME)
  void record(byte[] value) {
    AnyInput.record(value);
  }

  @MethodSource("configurations")
  @FuzzTest(maxDuration = TIME)
  void configuration(byte[] text) {
    AnyInput.configuration(text);
  }

  @MethodSource("traffics")
  @FuzzTest(maxDuration = TIME)
  void traffic(byte[] moves) throws Exception {
    AnyInput.traffic(moves);
  }
}
