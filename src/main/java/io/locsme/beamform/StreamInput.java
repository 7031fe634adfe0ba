package io.locsme.beamform;

import io.locsme.beamform.coherence.CoherentInput;
import io.locsme.beamform.condition.SensorGaps;
import io.locsme.beamform.filterbank.Snapshots;
import io.locsme.beamform.health.GapWarnings;
import io.locsme.beamform.health.UserNumbering;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a stream's samples pass through before its bands: {@link CoherentInput}, and for sound then
 * {@link SensorGaps}. Either may leave sensors out.
 */
final class StreamInput {
  /** Takes the stream as it comes out. */
  interface Sink {
    /** The next snapshots, of all sensors. */
    void add(Snapshots run);

    /** The sensors are aligned otherwise from here on, so what was learnt is of another array. */
    void realigned();

    /** Other sensors have samples from here on. */
    void regrouped();
  }

  private final ArrayModel model;
  private final CoherentInput coherent;
  private final @Nullable SensorGaps gaps;

  StreamInput(ArrayModel model, CoherentInput coherent, SensorGaps.@Nullable State stored) {
    this.model = model;
    this.coherent = coherent;
    gaps =
        model.sound() ? new SensorGaps(model.spec().positions(), model.coherence().frame()) : null;
    if (gaps != null && stored != null) {
      gaps.restore(stored);
    }
  }

  /** The same for another model of the same array. */
  StreamInput continuedWith(ArrayModel next) {
    return new StreamInput(
        next, CoherentInput.restored(next.coherence(), coherent.state()), gapState());
  }

  void add(Snapshots run, Sink sink) {
    coherent.add(run, new Link(sink));
  }

  /** Hands on the rest, when the stream ends or breaks off. */
  void flush(Sink sink) {
    Link link = new Link(sink);
    coherent.flush(link);
    link.flushGaps();
  }

  /** Joins the two stages and the sink. */
  private final class Link implements CoherentInput.Sink {
    private final Sink sink;
    private final SensorGaps.Sink afterGaps;

    Link(Sink sink) {
      this.sink = sink;
      afterGaps =
          new SensorGaps.Sink() {
            @Override
            public void add(Snapshots run) {
              sink.add(run);
            }

            @Override
            public void changed() {
              sink.regrouped();
            }
          };
    }

    @Override
    public void add(Snapshots run) {
      if (gaps == null) {
        sink.add(run);
      } else {
        gaps.add(run, coherent.position(), afterGaps);
      }
    }

    @Override
    public void changed() {
      flushGaps();
      sink.realigned();
    }

    void flushGaps() {
      if (gaps != null) {
        gaps.flush(coherent.position(), afterGaps);
      }
    }
  }

  /** The sensors to do without. A faulty one serves if too few others have samples. */
  List<Integer> leftOut() {
    List<Integer> absent = gaps == null ? List.of() : gaps.absent();
    List<Integer> all =
        Stream.concat(absent.stream(), coherent.leftOut().stream()).distinct().sorted().toList();
    return SensorGaps.isArray(model.spec().positions(), all::contains) ? all : absent;
  }

  /** The snapshots that have come in. */
  long position() {
    return coherent.position() + coherent.lag();
  }

  /** Those of them that have not yet come out. */
  int lag() {
    return coherent.lag() + (gaps == null ? 0 : gaps.lag());
  }

  /** Each sensor's phase that is undone, in turns. */
  double[] turns() {
    return coherent.turns();
  }

  List<Warning> warnings(UserNumbering numbering) {
    return Stream.concat(
            coherent.warnings(numbering).stream(),
            gaps == null ? Stream.of() : GapWarnings.of(gaps.lacks(), numbering).stream())
        .toList();
  }

  CoherentInput.State coherentState() {
    return coherent.state();
  }

  SensorGaps.@Nullable State gapState() {
    return gaps == null ? null : gaps.state();
  }
}
