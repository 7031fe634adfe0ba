package io.locsme.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.locsme.array.BadInputException;
import io.locsme.beamform.ArrayModel;
import io.locsme.beamform.StreamProcessor;
import io.locsme.capture.Capture;
import io.locsme.capture.Fixtures;
import io.locsme.client.Recording;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import picocli.CommandLine;

/**
 * A user's folder and command line. Its captures go to the beamformer as run's do, without Kafka.
 */
final class Desk {
  final Path folder;
  String array = "";
  String arguments = "";
  float[] beam;
  private String said = "";

  Desk(Path folder) {
    this.folder = folder;
  }

  /** Also makes it the command line's capture. */
  Path write(String name, byte[] bytes) throws IOException {
    arguments = "@" + name;
    return Files.write(folder.resolve(name), bytes);
  }

  Path npy(float[] samples, int channels, boolean complex) throws IOException {
    String shape = samples.length / channels / (complex ? 2 : 1) + ", " + channels;
    return write(
        "take.npy",
        Fixtures.npy(1, complex ? "<c8" : "<f4", false, shape, Fixtures.encode(samples, "rf32")));
  }

  /** Every warning, or the refusal. */
  String run() throws IOException {
    return execute(command -> command.captures.recordings(null, 0).forEach(this::beamform));
  }

  String inspect() throws IOException {
    return execute(InspectCommand::call);
  }

  private void beamform(Recording recording) {
    Capture capture = recording.capture();
    for (Capture.Stretch stretch : capture.stretches()) {
      ArrayModel model =
          new ArrayModel(
              recording.specs().apply(stretch.metadata()),
              !capture.complex(),
              stretch.metadata().sampleRateHz(),
              stretch.metadata().frequencyHz());
      StreamProcessor processor = new StreamProcessor(model);
      int count = (int) stretch.length();
      float[] samples =
          model
              .spec()
              .select(
                  capture.read(stretch.first(), count),
                  capture.channels(),
                  capture.complex() ? 2 : 1);
      beam = processor.process(samples, 0, count)[0];
      Stream.concat(model.warnings().stream(), processor.estimate().warnings().stream())
          .forEach(warning -> System.out.println(warning.code() + ": " + warning.message()));
    }
  }

  /** Runs the real command with --direct, into the folder out. */
  String direct() throws IOException {
    RunCommand command = new RunCommand();
    return execute(
        command,
        " --direct --force --out @out",
        run -> Assertions.assertThatCode(run::call).doesNotThrowAnyException());
  }

  private String execute(Consumer<InspectCommand> action) throws IOException {
    InspectCommand command = new InspectCommand();
    return execute(command, "", action);
  }

  /** In the arguments, @ stands for the folder. */
  private <T> String execute(T command, String more, Consumer<T> action) throws IOException {
    Files.writeString(folder.resolve("array.yaml"), array);
    String line = arguments + more + (array.isEmpty() ? "" : " --array @array.yaml");
    new CommandLine(command)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .parseArgs(line.replace("@", folder + "/").split(" "));
    (command instanceof RunCommand run ? run.captures : ((InspectCommand) command).captures)
            .scratch =
        () -> folder;
    PrintStream out = System.out;
    PrintStream err = System.err;
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    System.setOut(new PrintStream(printed, true, UTF_8));
    System.setErr(System.out);
    try {
      action.accept(command);
    } catch (BadInputException e) {
      System.out.println(e.getMessage());
    } finally {
      System.setOut(out);
      System.setErr(err);
    }
    said = printed.toString(UTF_8);
    return said;
  }

  /** Runs, and returns the pattern's last group in what was said. */
  String advice(String pattern) throws IOException {
    run();
    return quoted(pattern);
  }

  String quoted(String pattern) {
    Matcher matcher = Pattern.compile(pattern, Pattern.DOTALL).matcher(said);
    assertThat(matcher.find()).as("%s in %s", pattern, said).isTrue();
    return matcher.group(matcher.groupCount());
  }

  void replace(String old, String fresh) {
    assertThat(array).contains(old);
    array = array.replace(old, fresh);
  }

  /** A beam comes, with no warning at all. */
  void isClean() throws IOException {
    beam = null;
    assertThat(run()).isEmpty();
    assertThat(beam).isNotNull();
  }
}
