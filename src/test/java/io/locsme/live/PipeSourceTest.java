package io.locsme.live;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.locsme.Shell;
import io.locsme.capture.Capture;
import io.locsme.capture.ReadOptions;
import io.locsme.capture.SampleType;
import io.locsme.simulate.Scene;
import io.locsme.wire.Samples;
import java.io.ByteArrayInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class PipeSourceTest {
  @TempDir Path folder;
  private final List<String> notes = new ArrayList<>();

  private static float[] all(LiveSource source) throws Exception {
    FloatBuffer samples = FloatBuffer.allocate(1 << 20);
    for (Batch batch = source.next(); batch != null; batch = source.next()) {
      samples.put(batch.samples());
    }
    return Arrays.copyOf(samples.array(), samples.position());
  }

  private LiveSource wav(byte[] bytes) {
    // A pipe gives what it has, whole snapshots or not.
    return PipeSource.ofWav(
        new ByteArrayInputStream(bytes) {
          @Override
          public synchronized int read(byte[] into, int at, int most) {
            return super.read(into, at, Math.min(most, 1001));
          }

          @Override
          public synchronized int available() {
            return 0;
          }
        },
        notes::add);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cat take.wav",
        "cat take.wav; printf 'LIST\\004\\0\\0\\0INFO'",
        "head -c 76 take.wav; printf '\\030\\0\\0\\0'; tail -c +81 take.wav",
        "sox take.wav -t raw - | sox -t raw -r 16000 -c 6 -e signed -b 16 - -t wav -",
        "sox take.wav -b 24 -t wav -",
        "sox take.wav -B -e float -t wav -",
        "ffmpeg -v error -i take.wav -f wav -",
        "ffmpeg -v error -i take.wav -c:a pcm_f32le -rf64 always -f wav -"
      })
  void aPipeGivesWhatTheFileHolds(String writer) throws Exception {
    new Shell(folder)
        .run(
            "sh",
            "-ec",
            "sox -n -r 16000 -c 6 -b 16 take.wav synth 0.5 whitenoise vol 0.5; ("
                + writer
                + ") | cat >piped")
        .succeeded();
    Capture file = Capture.open(folder.resolve("take.wav"), ReadOptions.of(() -> folder, null));
    byte[] piped = Files.readAllBytes(folder.resolve("piped"));
    assertThat(all(wav(piped))).isEqualTo(file.read(0, 8000));
    assertThat(wav(piped).next())
        .extracting(Batch::channels, Batch::sampleRateHz)
        .containsExactly(6, 16_000.0);
    assertThat(notes).isEmpty();
  }

  private LiveSource raw(byte[] bytes, String type) {
    return PipeSource.ofRaw(new ByteArrayInputStream(bytes), SampleType.named(type), 3, notes::add);
  }

  @Test
  void whatIsNotAsItWasNamedIsRefused() throws Exception {
    float[] samples = new Scene(3, List.of(), List.of(), 1).next(5000);
    byte[] floats = Samples.encode(samples).toByteArray();
    assertThat(all(raw(Arrays.copyOf(floats, floats.length + 5), "cf32"))).isEqualTo(samples);
    assertThat(notes).singleElement().asString().contains("cut off");
    assertThatThrownBy(() -> all(raw(floats, "ci16")))
        .hasMessageContaining("look like 32-bit floats");
    assertThatThrownBy(() -> all(wav(floats))).hasMessageContaining("--datatype");
    byte[] header = "RIFF....WAVEfmt ".getBytes(UTF_8);
    assertThatThrownBy(() -> all(raw(header, "ri16"))).hasMessageContaining("leave out --datatype");
    assertThatThrownBy(() -> all(wav(header))).hasMessageContaining("cut off");
    assertThat(all(wav(new byte[0]))).isEmpty();
  }

  @Test
  void samplesOf24BitsGetTheirSignsBack() throws Exception {
    ByteBuffer bytes = ByteBuffer.allocate(4 * 1200).order(ByteOrder.LITTLE_ENDIAN);
    float[] expected = new float[1200];
    for (int i = 0; i < expected.length; i++) {
      int value = (int) (1e5 * Math.sin(i));
      bytes.putInt(value & 0xFFFFFF);
      expected[i] = value * 0x1p-31f;
    }
    LiveSource pipe =
        PipeSource.ofRaw(
            new ByteArrayInputStream(bytes.array()), SampleType.named("ri32"), 4, notes::add);
    assertThat(pipe.next().samples()).isEqualTo(expected);
    assertThat(notes).singleElement().asString().contains("24 bits");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "zmq://host",
        "zmq://*:5555",
        "tcp://host:5555",
        "kraken://",
        "kraken://host:70000"
      })
  void aMalformedAddressSaysWhatToWrite(String text) {
    assertThatThrownBy(() -> Address.parse(text)).hasMessageContaining("zmq://HOST:PORT");
  }
}
