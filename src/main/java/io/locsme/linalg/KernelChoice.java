package io.locsme.linalg;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** Takes the vector kernels where this JVM and its processor can run them. */
record KernelChoice(Kernels samples, MatrixKernels matrices) {
  private static final String MODULE = "jdk.incubator.vector";

  static final KernelChoice CHOSEN = fastest();

  private static KernelChoice fastest() {
    if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
      return scalar("Java was started without --add-modules=" + MODULE);
    }
    try {
      return VectorKernels.fitsProcessor() && (VectorKernels.BITS == 256 || compilesNarrowVectors())
          ? new KernelChoice(linked(new VectorKernels()), linked(new VectorMatrixKernels()))
          : scalar("this processor has neither AVX nor the NEON of 64-bit ARM");
    } catch (LinkageError e) {
      return scalar("this Java's Vector API has changed: " + e);
    }
  }

  /** Other processors have vectors of 128 bits too, but Java would emulate the kernels on them. */
  private static boolean compilesNarrowVectors() {
    if (System.getProperty("os.arch", "").equals("aarch64")) {
      return true;
    }
    try {
      HotSpotDiagnosticMXBean jvm =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return jvm != null && !jvm.getVMOption("UseAVX").getValue().equals("0");
    } catch (IllegalArgumentException e) {
      return false; // this JVM has no such option
    }
  }

  /** The API is not final, so each kernel is called once before it is relied on. */
  private static Kernels linked(Kernels kernels) {
    int size = Kernels.RUN;
    float[] floats = new float[size];
    kernels.filter(floats, Kernels.LANES, floats, 0, 1, floats, 0);
    kernels.sumSquares(floats, size, floats);
    kernels.centre(floats, size, floats, floats, floats);
    kernels.convolve(new float[1], new float[1], new int[2], floats, size, floats);
    kernels.gather(floats, 0, 0, Kernels.LANES, 1, floats, 0);
    kernels.radix4(floats, 0, Kernels.LANES, Kernels.LANES, floats, 0);
    kernels.radix2(floats, 0, Kernels.LANES);
    kernels.scale(floats, 0, size, 1, floats, 0);
    kernels.areWithin(floats, 0, size, 1);
    kernels.widen(new byte[size], 0, Kernels.LANES, 1, floats);
    return kernels;
  }

  private static MatrixKernels linked(MatrixKernels kernels) {
    int width = MatrixKernels.TILE_COLUMNS;
    double[] doubles = new double[MatrixKernels.TILE_ROWS * width];
    double[][] rows = {doubles};
    kernels.addCrossTile(doubles, 0, doubles, 0, 1, doubles, 0, width);
    kernels.setTile(rows, 0, doubles, 0, 1, doubles, 0, width);
    kernels.pack(rows, 0, 1, doubles, 0, doubles);
    kernels.dot(doubles, doubles, width, 0);
    kernels.dot(doubles, doubles, width, 1);
    kernels.dot(doubles, doubles, width, doubles, 0);
    kernels.add(doubles, 1, 1, doubles, width);
    kernels.widen(new float[width], 0, doubles, doubles, doubles, width);
    kernels.blend(doubles, 1, 1, doubles, width);
    kernels.addOuter(doubles, width, 1, 1, doubles);
    return kernels;
  }

  private static KernelChoice scalar(String reason) {
    return new KernelChoice(
        new ScalarKernels("scalar, since " + reason), new ScalarMatrixKernels());
  }
}
