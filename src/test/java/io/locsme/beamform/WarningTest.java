package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class WarningTest {
  @Test
  void theManualExplainsEveryCodeAndNoOther() throws IOException {
    assertThat(
            Files.readAllLines(Path.of("docs/warnings.md")).stream()
                .takeWhile(line -> !line.equals("## Rejects"))
                .filter(line -> line.startsWith("| `"))
                .map(line -> line.split("`")[1]))
        .containsExactlyInAnyOrderElementsOf(
            Arrays.stream(Warning.Code.values()).map(Warning.Code::toString).toList());
  }
}
