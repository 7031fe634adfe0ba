package io.locsme.linalg;

/** Takes the vector kernels where this JVM and its processor can run them. */
final class KernelChoice {
  private static final String MODULE = "jdk.incubator.vector";

  private KernelChoice() {}

  static Kernels fastest() {
    if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
      return scalar("Java was started without --add-modules=" + MODULE);
    }
    try {
      return VectorKernels.fitsProcessor()
          ? linked(new VectorKernels())
          : scalar("this processor has no vectors of 256 bits");
    } catch (LinkageError e) {
      return scalar("this Java's Vector API has changed: " + e);
    }
  }

  /** The API is not final, so each kernel is called once before it is relied on. */
  private static Kernels linked(Kernels kernels) {
    int size = Kernels.TILE_ROWS * Kernels.TILE_COLUMNS;
    float[] floats = new float[size];
    double[] doubles = new double[size];
    kernels.filter(floats, Kernels.LANES, floats, 0, 1, floats, 0);
    kernels.sumSquares(floats, size, floats);
    kernels.centre(floats, size, floats, floats);
    kernels.addTile(doubles, 0, 1, 1, doubles, 0, doubles, 0, Kernels.TILE_COLUMNS, 1);
    kernels.dot(doubles, doubles, size, 0);
    kernels.dot(doubles, doubles, size, 1);
    kernels.convolve(new float[1], new float[1], new int[2], floats, size, floats);
    kernels.gather(floats, 0, 0, Kernels.LANES, 1, floats, 0);
    kernels.radix4(floats, 0, Kernels.LANES, Kernels.LANES, floats, 0);
    kernels.radix2(floats, 0, Kernels.LANES);
    kernels.scale(floats, 0, size, 1, floats, 0);
    kernels.areWithin(floats, 0, size, 1);
    kernels.widen(new byte[size], 0, Kernels.LANES, 1, floats);
    return kernels;
  }

  private static Kernels scalar(String reason) {
    return new ScalarKernels("scalar, since " + reason);
  }
}
