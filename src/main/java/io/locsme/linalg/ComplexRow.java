package io.locsme.linalg;

import java.nio.FloatBuffer;
import java.util.Arrays;

/**
 * One complex number for each of many independent problems, such as the bins of a frame. Each
 * operation acts on all of them alike. The JIT vectorises those loops, and since they sum nothing
 * across the row, the bits do not depend on the vector width. Internal.
 */
public record ComplexRow(float[] re, float[] im) {
  public ComplexRow(int size) {
    this(new float[size], new float[size]);
  }

  public static ComplexRow[] many(int count, int size) {
    ComplexRow[] rows = new ComplexRow[count];
    Arrays.setAll(rows, i -> new ComplexRow(size));
    return rows;
  }

  public int size() {
    return re.length;
  }

  /** this ← factor·a. */
  public void set(ComplexRow a, float factor) {
    for (int i = 0; i < re.length; i++) {
      re[i] = factor * a.re[i];
    }
    for (int i = 0; i < im.length; i++) {
      im[i] = factor * a.im[i];
    }
  }

  /** The same with a factor for each problem. */
  public void set(ComplexRow a, float[] factors) {
    multiply(re, a.re, factors);
    multiply(im, a.im, factors);
  }

  /** this += sign·a·b. */
  public void addProduct(float sign, ComplexRow a, ComplexRow b) {
    add(re, sign, a.re, b.re, -sign, a.im, b.im);
    add(im, sign, a.im, b.re, sign, a.re, b.im);
  }

  /** this += sign·a·b*. */
  public void addConjugateProduct(float sign, ComplexRow a, ComplexRow b) {
    add(re, sign, a.re, b.re, sign, a.im, b.im);
    add(im, sign, a.im, b.re, -sign, a.re, b.im);
  }

  private static void multiply(float[] target, float[] a, float[] b) {
    for (int i = 0; i < target.length; i++) {
      target[i] = a[i] * b[i];
    }
  }

  private static void add(
      float[] target, float first, float[] a, float[] b, float second, float[] c, float[] d) {
    for (int i = 0; i < target.length; i++) {
      target[i] += first * (a[i] * b[i]) + second * (c[i] * d[i]);
    }
  }

  /** The real and then the imaginary parts of each row, one row after another. */
  public static float[] flattened(ComplexRow[] rows) {
    FloatBuffer all = FloatBuffer.allocate(2 * rows.length * rows[0].size());
    for (ComplexRow row : rows) {
      all.put(row.re).put(row.im);
    }
    return all.array();
  }

  /** The reverse of that. */
  public static void fill(ComplexRow[] rows, float[] flattened) {
    Buffers.checked(flattened.length, 2 * rows.length * rows[0].size());
    FloatBuffer all = FloatBuffer.wrap(flattened);
    for (ComplexRow row : rows) {
      all.get(row.re).get(row.im);
    }
  }
}
