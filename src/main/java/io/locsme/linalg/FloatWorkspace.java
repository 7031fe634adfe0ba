package io.locsme.linalg;

/**
 * An array of floats for each thread, which all arrays of sensors share. Nothing in it outlasts a
 * call. Internal.
 */
public final class FloatWorkspace {
  @SuppressWarnings("ThreadLocalUsage") // each workspace is a constant of its user
  private final ThreadLocal<float[]> arrays = ThreadLocal.withInitial(() -> new float[0]);

  /** It has at least this length, and holds whatever it held. */
  public float[] take(int length) {
    if (arrays.get().length < length) {
      arrays.set(new float[length]);
    }
    return arrays.get();
  }
}
