package io.locsme.live;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import io.locsme.capture.KrakenFrame;
import io.locsme.capture.SampleType;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.Consumer;

/** The server of the KrakenSDR's newer suite, which sends its packets unasked. */
final class HeimdallV2 implements KrakenProtocol {
  static final int PORT = 8091;

  /** "MCHQ". */
  static final int MAGIC = 0x4D434851;

  /** The server does not send its rate. This is its default. */
  static final double USUAL_RATE_HZ = 2.4e6;

  private static final SampleType BYTES = SampleType.named("cu8");
  private static final int MOST_CHANNELS = 16;
  private static final int MOST_SAMPLES = 1 << 16;

  /** The low byte of the state, once the phases are calibrated. */
  private static final int CONVERGED = 4;

  private static final int STALE = 0x200;
  private static final int NOT_COHERENT = 0x400 | 0x800 | 0x1000;

  /** The receivers settle for so many seconds after the noise source, and after a retune. */
  private static final double AFTER_NOISE = 0.75;

  private static final double AFTER_RETUNE = 4;

  /** It calibrates within so many seconds, if it can. */
  private static final double LONG_CALIBRATION = 30;

  private final double rateHz;
  private final Consumer<String> notes;
  private int number;
  private int retunes;
  private double frequencyHz;

  /** The seconds of samples that are still to be left out, and that have been uncalibrated. */
  private double settling;

  private double uncalibrated;

  HeimdallV2(double rateHz, Consumer<String> notes) {
    this.rateHz = rateHz;
    this.notes = notes;
  }

  @Override
  public Download next(DataInputStream in, OutputStream out, byte[] buffer) throws IOException {
    if (in.readInt() != MAGIC) {
      throw new BadInputException("a packet does not start with MCHQ; is it from a KrakenSDR?");
    }
    int channels = in.readInt();
    int length = in.readInt();
    if (channels < 1 || channels > MOST_CHANNELS || length < 0 || length > MOST_SAMPLES) {
      throw new BadInputException(
          "a packet claims %d channels of %d samples, and the limits are %d and %d; is it from a KrakenSDR?"
              .formatted(channels, length, MOST_CHANNELS, MOST_SAMPLES));
    }
    int state = in.readInt();
    boolean noise = in.readInt() != 0;
    int count = in.readInt();
    in.skipNBytes(Integer.BYTES); // the scanner's group
    boolean retuning = in.readInt() != 0;
    double tuning = hertz(Float.intBitsToFloat(Integer.reverseBytes(in.readInt())));
    in.skipNBytes((2L * channels - 1) * Float.BYTES); // the gains, and the other tuners
    retuning |= number > 0 && (count != retunes || tuning != frequencyHz);
    retunes = count;
    frequencyHz = tuning;
    boolean calibrated = (state & 0xFF) == CONVERGED && (state & (STALE | NOT_COHERENT)) == 0;
    double seconds = length / rateHz;
    boolean usable = calibrated && !noise && !retuning && settling <= 0 && length > 0;
    settling = Math.max(settling - seconds, retuning ? AFTER_RETUNE : noise ? AFTER_NOISE : 0);
    noteCalibration(calibrated, (state & NOT_COHERENT) != 0, seconds);
    // With no counter and no clock in the packets, only this machine's clock can time an outage.
    KrakenFrame frame =
        new KrakenFrame(
            usable,
            channels,
            length,
            channels * length * BYTES.sampleBytes(),
            tuning,
            rateHz,
            number++,
            System.currentTimeMillis());
    return Download.of(frame, BYTES, in, buffer);
  }

  /** A float holds 433.92 MHz only to 32 Hz, so this takes the shortest decimal that gives it. */
  private static double hertz(float sent) {
    for (int digits = 1; sent > 0 && Float.isFinite(sent); digits++) {
      double rounded = Double.parseDouble(UserText.rounded(sent, digits));
      if ((float) rounded == sent) {
        return rounded;
      }
    }
    return 0;
  }

  private void noteCalibration(boolean calibrated, boolean independent, double seconds) {
    boolean told = uncalibrated >= LONG_CALIBRATION;
    uncalibrated = calibrated ? 0 : uncalibrated + (independent ? LONG_CALIBRATION : seconds);
    if (!told && uncalibrated >= LONG_CALIBRATION) {
      notes.accept(
          independent
              ? "its tuners are not coherent, so its samples are left out; choose the coherent mode"
                  + " in its own software"
              : "its phases are not calibrated, so its samples are left out; calibrate it in its"
                  + " own software");
    }
  }
}
