package io.locsme.array;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.lang.ref.Reference;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A table that is made when it is first needed, and again if it has been dropped. The tables of a
 * process together stay within a number of bytes, so that many different arrays cost time and never
 * the heap.
 */
final class CachedTable<T> {
  /** The least is enough for the tables of the largest array. */
  static final long MOST_BYTES = Math.max(256L << 20, Runtime.getRuntime().maxMemory() / 4);

  /** Decides which tables stay. Reading one does not go through it, since that is too slow. */
  private static final Cache<CachedTable<?>, Integer> SIZES =
      Caffeine.newBuilder()
          .maximumWeight(MOST_BYTES)
          .<CachedTable<?>, Integer>weigher((table, bytes) -> bytes)
          .<CachedTable<?>, Integer>evictionListener(
              (table, bytes, cause) -> {
                if (table != null) {
                  table.letGo();
                }
              })
          .executor(Runnable::run)
          .build();

  /** Soft while it is in the cache, for a heap that is smaller than the bound. */
  private volatile Reference<@Nullable T> table = new WeakReference<>(null);

  /** Null if it must be made. */
  @Nullable T ifPresent() {
    return table.get();
  }

  synchronized T get(Supplier<T> maker, ToLongFunction<T> bytes) {
    T made = table.get();
    if (made == null) {
      made = maker.get();
      table = new SoftReference<>(made);
      SIZES.put(this, Math.toIntExact(bytes.applyAsLong(made)));
    }
    return made;
  }

  /** The table serves until the next collection, so a step in progress need not make it again. */
  private void letGo() {
    table = new WeakReference<>(table.get());
  }
}
