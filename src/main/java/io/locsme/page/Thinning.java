package io.locsme.page;

import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.ToLongFunction;

/** Keeps a series short by merging neighbours, so that it still covers all of its time. */
final class Thinning {
  private Thinning() {}

  /** If there are more than so many items, it leaves about half of that, evenly spread. */
  static <T> void thin(List<T> items, int most, ToLongFunction<T> length, BinaryOperator<T> merge) {
    if (items.size() <= most) {
      return;
    }
    // Any two neighbours that are left exceed this together.
    long longest = 3 * items.stream().mapToLong(length).sum() / most;
    int last = 0;
    for (int next = 1; next < items.size(); next++) {
      T item = items.get(next);
      if (length.applyAsLong(items.get(last)) + length.applyAsLong(item) <= longest) {
        items.set(last, merge.apply(items.get(last), item));
      } else {
        items.set(++last, item);
      }
    }
    items.subList(last + 1, items.size()).clear();
  }
}
