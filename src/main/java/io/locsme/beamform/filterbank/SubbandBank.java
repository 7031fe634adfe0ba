package io.locsme.beamform.filterbank;

import io.locsme.linalg.Buffers;
import io.locsme.linalg.FloatWorkspace;
import io.locsme.linalg.Kernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Splits complex samples into B sub-bands and joins them again, by weighted overlap-add (Crochiere,
 * 1980). Sub-band k is centred on k/B − ½ cycles a sample. A sensor that is passed on as a beam
 * comes out as it went in.
 *
 * <p>The sub-bands are oversampled four times, so the output does not rely on aliases that cancel,
 * and each may have its own weights. A beam's frame is {@link SubbandBlock#FRAMES} {@code re, im}
 * pairs for each sub-band in turn.
 */
public final class SubbandBank implements FilterBank<SubbandBlock, float[][]> {
  /** The number of frames in which each sample lies. */
  public static final int OVERLAP = 4;

  /**
   * Kaiser's β. Its side lobes are 66 dB down, and its main lobe reaches three sub-bands to each
   * side.
   */
  private static final double BETA = 9;

  private static final FloatWorkspace SUBBANDS = new FloatWorkspace();

  /** By their numbers of sub-bands, of which there are few. */
  private static final Map<Integer, Design> DESIGNS = new ConcurrentHashMap<>();

  /**
   * What is still to be transformed, or to be added to.
   *
   * @param input the snapshots that the next block needs, in order
   */
  public record State(
      float[] input, int wholeFrom, int wholeTo, boolean started, List<Overlap> overlaps) {}

  /** A beam's samples to which later frames still add. */
  public record Overlap(float[] samples) {}

  private record Design(float[] analysis, float[] synthesis, RowFft fft) {
    /**
     * White noise has the same power in a sub-band as in the whole band. The signs put 0 Hz in the
     * middle.
     */
    static Design of(int size) {
      double[] window = new double[size];
      Arrays.setAll(window, i -> Windows.kaiser((2.0 * i + 1) / size - 1, BETA));
      int hop = size / OVERLAP;
      double[] overlapped = new double[hop];
      for (int i = 0; i < size; i++) {
        overlapped[i % hop] += window[i] * window[i];
      }
      double norm = Math.sqrt(Arrays.stream(overlapped).sum());
      float[] analysis = new float[size];
      float[] synthesis = new float[size];
      for (int i = 0; i < size; i++) {
        double signed = i % 2 == 0 ? window[i] : -window[i];
        analysis[i] = (float) (signed / norm);
        synthesis[i] = (float) (signed * norm / (overlapped[i % hop] * size));
      }
      return new Design(analysis, synthesis, new RowFft(size));
    }
  }

  private final Design design;
  private final int size;
  private final int hop;
  private final int tail;
  private final int length;

  /**
   * The input in polyphase order: snapshot i lies in row i mod hop, so that one tap's inputs for
   * all frames are consecutive.
   */
  private final float[] input;

  private List<Overlap> overlaps;

  /**
   * The snapshots in the input, of which those from {@code wholeFrom} up to {@code wholeTo} are
   * whole.
   */
  private int filled;

  private int wholeFrom;
  private int wholeTo;

  /** Whether a block has come out since the start. The first one begins with a tail of silence. */
  private boolean started;

  /** While draining, the samples that have still to come out. */
  private int owed;

  /** The number of sub-bands is a power of two, from 4. */
  public SubbandBank(int subbands, int sensors, int beams) {
    design = DESIGNS.computeIfAbsent(subbands, Design::of);
    size = subbands;
    hop = subbands / OVERLAP;
    tail = size - hop;
    length = 2 * sensors;
    input = new float[(blockLength(subbands) + tail) * length];
    overlaps = Collections.nCopies(beams, new Overlap(new float[2 * tail]));
    filled = tail;
  }

  /** The snapshots from one block to the next. */
  public static int blockLength(int subbands) {
    return SubbandBlock.FRAMES * subbands / OVERLAP;
  }

  private int placeOf(int snapshot) {
    int row = snapshot & (hop - 1);
    return (row * (SubbandBlock.FRAMES + OVERLAP - 1)
            + (snapshot >> Integer.numberOfTrailingZeros(hop)))
        * length;
  }

  /** The snapshots must be finite. */
  @Override
  public int add(Snapshots run) {
    int taken = Math.min(run.count(), blockLength(size) - pending());
    if (run.whole()) {
      wholeFrom = wholeTo == filled ? wholeFrom : filled;
      wholeTo = filled + taken;
    }
    for (int t = 0; t < Math.min(hop, taken); t++) {
      Kernels.CHOSEN.gather(
          run.samples(),
          (run.first() + t) * length,
          hop * length,
          length,
          (taken - t + hop - 1) / hop,
          input,
          placeOf(filled + t));
    }
    filled += taken;
    return taken;
  }

  @Override
  public boolean hasFrame() {
    return pending() == blockLength(size) || owed > 0;
  }

  @Override
  public SubbandBlock analyse() {
    int block = blockLength(size);
    for (int t = filled; t < block + tail; t++) {
      Arrays.fill(input, placeOf(t), placeOf(t) + length, 0);
    }
    int row = SubbandBlock.FRAMES * length;
    float[] subbands = SUBBANDS.take(size * row);
    for (int i = 0; i < size; i++) {
      Kernels.CHOSEN.scale(input, placeOf(i), row, design.analysis[i], subbands, i * row);
    }
    design.fft.transform(subbands, row);
    for (int i = 0; i < hop; i++) {
      System.arraycopy(input, placeOf(block + i), input, placeOf(i), (OVERLAP - 1) * length);
    }
    int firstWhole = (wholeFrom + hop - 1) / hop;
    int endWhole = Math.floorDiv(wholeTo - tail, hop);
    filled = tail;
    wholeFrom = Math.max(0, wholeFrom - block);
    wholeTo = Math.max(0, wholeTo - block);
    return new SubbandBlock(subbands, size, firstWhole, endWhole);
  }

  /** It overwrites the beams' frames. */
  @Override
  public float[][] synthesise(float[][] beams) {
    int block = blockLength(size);
    int from = started ? 0 : tail;
    int to = owed > 0 ? Math.min(block, from + owed) : block;
    float[][] samples = new float[beams.length][];
    List<Overlap> next = new ArrayList<>();
    for (int b = 0; b < beams.length; b++) {
      float[] sum = Arrays.copyOf(overlaps.get(b).samples, 2 * (block + tail));
      addFrames(beams[b], sum);
      samples[b] = Arrays.copyOfRange(sum, 2 * from, 2 * to);
      next.add(new Overlap(Arrays.copyOfRange(sum, 2 * block, sum.length)));
    }
    overlaps = next;
    started = true;
    if (owed > 0) {
      owed -= to - from;
      if (owed == 0) {
        restart();
      }
    }
    return samples;
  }

  private void addFrames(float[] beam, float[] sum) {
    int row = 2 * SubbandBlock.FRAMES;
    design.fft.transform(beam, row);
    for (int i = 0; i < size; i++) {
      float weight = design.synthesis[i];
      int from = RowFft.rowOf(-i, size) * row;
      for (int j = 0; j < row; j += 2) {
        sum[2 * i + j * hop] += weight * beam[from + j];
        sum[2 * i + j * hop + 1] += weight * beam[from + j + 1];
      }
    }
  }

  private void restart() {
    Arrays.fill(input, 0);
    overlaps = Collections.nCopies(overlaps.size(), new Overlap(new float[2 * tail]));
    wholeFrom = 0;
    wholeTo = 0;
    started = false;
  }

  @Override
  public int lag() {
    return started ? filled : pending();
  }

  @Override
  public int pending() {
    return filled - tail;
  }

  @Override
  public void drain() {
    owed = lag();
  }

  @Override
  public void setBeams(int[] former) {
    List<Overlap> before = overlaps;
    overlaps =
        Arrays.stream(former)
            .mapToObj(b -> b < 0 ? new Overlap(new float[2 * tail]) : before.get(b))
            .toList();
  }

  public State state() {
    float[] ordered = new float[filled * length];
    for (int t = 0; t < filled; t++) {
      System.arraycopy(input, placeOf(t), ordered, t * length, length);
    }
    return new State(ordered, wholeFrom, wholeTo, started, overlaps);
  }

  public void restore(State state) {
    filled = tail + Objects.checkIndex(state.input.length / length - tail, blockLength(size));
    for (int t = 0; t < filled; t++) {
      System.arraycopy(state.input, t * length, input, placeOf(t), length);
    }
    Objects.checkFromToIndex(state.wholeFrom, state.wholeTo, filled);
    wholeFrom = state.wholeFrom;
    wholeTo = state.wholeTo;
    started = state.started;
    Buffers.checked(state.overlaps.size(), overlaps.size());
    state.overlaps.forEach(overlap -> Buffers.checked(overlap.samples.length, 2 * tail));
    overlaps = state.overlaps;
  }
}
