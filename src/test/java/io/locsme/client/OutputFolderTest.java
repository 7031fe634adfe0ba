package io.locsme.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputFolderTest {
  @Test
  void noIdLeavesTheFolderOrMeetsAnother(@TempDir Path folder) {
    List<String> ids =
        List.of(
            "..",
            "../x",
            "/etc/x",
            "a\\b",
            "a/b",
            "a%2Fb",
            "a",
            "a~2",
            "x\0y",
            "/".repeat(200),
            "/".repeat(199));
    assertThat(ids)
        .extracting(OutputFolder::fileName)
        .doesNotHaveDuplicates()
        .allSatisfy(
            name ->
                assertThat(Files.createFile(folder.resolve(name + ".sigmf-data")).normalize())
                    .hasParentRaw(folder));
    assertThat(OutputFolder.fileName("Ström 7.b")).isEqualTo("Ström 7.b");
  }

  @Test
  void replacesNothingUnaskedAndNeverAnInput(@TempDir Path folder) throws IOException {
    List<Path> file = List.of(Files.createFile(folder.resolve("a.wav")));
    assertThatThrownBy(() -> new OutputFolder(folder, false).prepare(file, List.of()))
        .hasMessageContaining("--force");
    assertThatThrownBy(() -> new OutputFolder(folder, true).prepare(file, file))
        .hasMessageContaining("is an input");
  }
}
