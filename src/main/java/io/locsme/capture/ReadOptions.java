package io.locsme.capture;

import io.locsme.array.ArraySpec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a file may not say of itself.
 *
 * @param scratch a folder for files that must be unpacked or converted first
 * @param array tells sensors from snapshots in a matrix
 * @param variable which matrix of a MAT, npz or HDF5 file
 * @param datatype reads the file as raw samples of this type
 * @param channels of a raw file; 0 takes the array's sensors
 * @param sensorAxis overrides the geometry's say on a matrix: 0 for rows, 1 for columns
 * @param iqPairs whether neighbouring real channels are I and Q
 */
public record ReadOptions(
    Supplier<Path> scratch,
    @Nullable ArraySpec array,
    @Nullable String variable,
    @Nullable String datatype,
    int channels,
    @Nullable Integer sensorAxis,
    boolean iqPairs,
    StationOptions stations) {
  /** Without anything on a network's channels. */
  public ReadOptions(
      Supplier<Path> scratch,
      @Nullable ArraySpec array,
      @Nullable String variable,
      @Nullable String datatype,
      int channels,
      @Nullable Integer sensorAxis,
      boolean iqPairs) {
    this(scratch, array, variable, datatype, channels, sensorAxis, iqPairs, StationOptions.NONE);
  }

  /** For a file that says all but its array. */
  public static ReadOptions of(Supplier<Path> scratch, @Nullable ArraySpec array) {
    return new ReadOptions(scratch, array, null, null, 0, null, false);
  }

  /** Whether so many stored channels suit the array. False without one. */
  boolean suits(long stored) {
    return array != null
        && (!iqPairs || stored % 2 == 0)
        && array.wiring().accepts(iqPairs ? stored / 2 : stored);
  }

  Path temporaryFile() throws IOException {
    return Files.createTempFile(scratch.get(), "capture", ".bin");
  }
}
