package io.locsme.linalg;

/** Sorts a few keys without boxing them. Internal. */
public final class Order {
  private Order() {}

  /** The indices of the keys, least first. Equal ones keep their order. */
  public static int[] ascending(double[] keys) {
    int[] order = new int[keys.length];
    for (int k = 0; k < keys.length; k++) {
      int at = k;
      for (; at > 0 && keys[order[at - 1]] > keys[k]; at--) {
        order[at] = order[at - 1];
      }
      order[at] = k;
    }
    return order;
  }
}
