package io.locsme.beamform.coherence;

import io.locsme.array.Manifold;
import io.locsme.beamform.Warning;
import io.locsme.beamform.condition.Aligner;
import io.locsme.beamform.condition.SensorGaps;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.health.UserNumbering;
import io.locsme.linalg.Buffers;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The first stage of a stream: a loop in which the {@link Aligner} undoes the faults that are
 * known, and a check looks for more in what comes out.
 */
public final class CoherentInput {
  /** Takes the stream as it comes out. */
  public interface Sink {
    /** For a caller that wants only the faults. */
    Sink NONE =
        new Sink() {
          @Override
          public void add(Snapshots run) {}

          @Override
          public void changed() {}
        };

    /** The next snapshots, of all sensors. */
    void add(Snapshots run);

    /** The sensors are aligned otherwise from here on, or others are to be left out. */
    void changed();
  }

  /** The faults are empty while there are none. */
  public record State(
      long position,
      List<SensorFault> faults,
      Aligner.State aligner,
      Excerpt.@Nullable State excerpt,
      RadioCheck.@Nullable State radio,
      SoundCheck.@Nullable State sound) {}

  private static final long NEVER = Long.MAX_VALUE / 2;

  private final CoherenceModel model;
  private final Aligner aligner;
  private final SensorFault[] faults;
  private final CoherenceCheck check;
  private Excerpt excerpt;

  /** The snapshots that have come out. */
  private long position;

  /** For a stream that has come as far as this position. */
  public CoherentInput(CoherenceModel model, long position) {
    this.model = model;
    this.position = position;
    Manifold radio = model.radio();
    double[][] positions = model.spec().positions();
    check =
        radio == null ? new SoundCheck(model) : new RadioCheck(radio, positions, model.crossing());
    excerpt = check.first(model.isChecked() ? position : NEVER);
    faults = new SensorFault[positions.length];
    Arrays.fill(faults, SensorFault.NONE);
    aligner = new Aligner(faults.length, model.width());
    align();
  }

  /** One that undoes only the array file's delays, and looks for no faults. */
  public static CoherentInput unchecked(CoherenceModel model) {
    CoherentInput input = new CoherentInput(model, 0);
    input.excerpt = input.check.first(NEVER);
    return input;
  }

  /** Hands on as many snapshots as these complete. */
  public void add(Snapshots run, Sink sink) {
    aligner.add(run);
    handOn(false, sink);
  }

  /** Hands on the rest, when the stream ends or breaks off. */
  public void flush(Sink sink) {
    handOn(true, sink);
    aligner.clear();
  }

  private void handOn(boolean ends, Sink sink) {
    for (Snapshots run = aligner.ready(ends); run.count() > 0; run = aligner.ready(ends)) {
      int taken = run.count();
      SensorFault[] before = null;
      excerpt.add(run, position, faults.length);
      while (before == null && excerpt.end() <= position + run.count()) {
        SensorFault[] known = faults.clone();
        long end = excerpt.end();
        excerpt = check.examine(excerpt, faults);
        if (differ(known, true)) {
          before = known;
          taken = (int) (end - position);
        } else {
          excerpt.add(run, position, faults.length);
        }
      }
      sink.add(new Snapshots(run.samples(), run.first(), taken));
      aligner.take(taken);
      position += taken;
      if (before != null) {
        align();
        if (differ(before, false)) {
          sink.changed();
        }
      }
    }
  }

  /** Whether the sensors were treated otherwise before: any at all, or those that are used. */
  private boolean differ(SensorFault[] before, boolean any) {
    for (int m = 0; m < faults.length; m++) {
      boolean undone =
          before[m].delay() != faults[m].delay() || before[m].turns() != faults[m].turns();
      if (before[m].unusable() != faults[m].unusable()
          || (undone && (any || !faults[m].unusable()))) {
        return true;
      }
    }
    return false;
  }

  private void align() {
    aligner.set(delays(), turns());
  }

  /** Each sensor's phase that is undone, in turns. */
  public double[] turns() {
    return Arrays.stream(faults).mapToDouble(SensorFault::turns).toArray();
  }

  /** Each sensor's whole delay in samples: the array file's, and what has been found. */
  public double[] delays() {
    double[] delays = model.spec().delaySamples();
    Arrays.setAll(delays, m -> delays[m] + faults[m].delay());
    return delays;
  }

  public List<SensorFault> faults() {
    return List.of(faults);
  }

  /** The sensors to do without. There are none if the rest would be no array. */
  public List<Integer> leftOut() {
    List<Integer> unusable =
        IntStream.range(0, faults.length).filter(m -> faults[m].unusable()).boxed().toList();
    return unusable.isEmpty() || SensorGaps.isArray(model.spec().positions(), unusable::contains)
        ? unusable
        : List.of();
  }

  /** The snapshots that have come in, and not yet out. */
  public int lag() {
    return aligner.lag();
  }

  public long position() {
    return position;
  }

  public List<Warning> warnings(UserNumbering numbering) {
    return isFaultless()
        ? List.of()
        : new CoherenceWarnings(model, faults(), delays(), leftOut(), numbering).all();
  }

  private boolean isFaultless() {
    return Arrays.stream(faults).allMatch(SensorFault.NONE::equals);
  }

  public State state() {
    return new State(
        position,
        isFaultless() ? List.of() : faults(),
        aligner.state(),
        model.isChecked() ? excerpt.state() : null,
        check instanceof RadioCheck radio ? radio.state() : null,
        check instanceof SoundCheck sound ? sound.state() : null);
  }

  /** Goes on from a state, under the same model or one of the same array. */
  public static CoherentInput restored(CoherenceModel model, State state) {
    CoherentInput input = new CoherentInput(model, state.position);
    if (!state.faults.isEmpty()) {
      Buffers.checked(state.faults.size(), input.faults.length);
      state.faults.toArray(input.faults);
    }
    input.align();
    input.aligner.restore(state.aligner);
    if (state.excerpt != null) {
      input.excerpt = Excerpt.restored(state.excerpt, input.faults.length, model.width());
    }
    if (input.check instanceof RadioCheck radio && state.radio != null) {
      radio.restore(state.radio);
    } else if (input.check instanceof SoundCheck sound && state.sound != null) {
      sound.restore(state.sound);
    }
    return input;
  }
}
