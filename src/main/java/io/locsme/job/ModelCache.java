package io.locsme.job;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Weigher;
import io.locsme.array.ArraySpec;
import io.locsme.array.BadInputException;
import io.locsme.beamform.ArrayModel;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Shares models between the arrays of a TaskManager, so that reading state need not rebuild them.
 * Their tables are bounded apart from this, where they are made.
 */
final class ModelCache {
  static final long MOST_BYTES = Math.max(32L << 20, Runtime.getRuntime().maxMemory() / 16);

  /** What a parsed configuration takes for each character of its text. */
  private static final long PARSED_BYTES = 32;

  private static final int ENTRY_BYTES = 256;

  private static final Cache<Key, ArrayModel> MODELS =
      bounded(
          MOST_BYTES,
          (key, model) -> Math.toIntExact(PARSED_BYTES * key.config().length() + model.ownBytes()));

  private static final Cache<String, String> CHECKED =
      bounded(MOST_BYTES / 4, (text, compact) -> ENTRY_BYTES + text.length() + compact.length());

  /** All that a model depends on. The heading is null unless the blocks state one. */
  record Key(
      String config,
      boolean sound,
      double sampleRateHz,
      double frequencyHz,
      @Nullable Double headingDeg) {
    Key(String config, boolean sound, double sampleRateHz, double frequencyHz) {
      this(config, sound, sampleRateHz, frequencyHz, null);
    }

    Key headed(@Nullable Double degrees) {
      return new Key(config, sound, sampleRateHz, frequencyHz, degrees);
    }
  }

  private ModelCache() {}

  static ArrayModel model(Key key) {
    ArrayModel plain =
        cached(MODELS, key.headed(null), () -> made(ArrayModel.parse(key.config()), key));
    Double heading = key.headingDeg();
    return heading == null || !plain.spec().placement().followsHeading()
        ? plain
        : cached(MODELS, key, () -> made(plain.spec().headed(heading), key));
  }

  private static ArrayModel made(ArraySpec spec, Key key) {
    return new ArrayModel(spec, key.sound(), key.sampleRateHz(), key.frequencyHz());
  }

  /** The configuration in its compact form, or a {@link BadInputException}. */
  static String checked(String config) {
    return cached(CHECKED, config, () -> ArrayModel.parse(config).text());
  }

  /** The value is made outside the cache's locks, which other subtasks need. */
  private static <K, V> V cached(Cache<K, V> cache, K key, Supplier<V> maker) {
    V known = cache.getIfPresent(key);
    if (known != null) {
      return known;
    }
    V made = maker.get();
    return cache.get(key, same -> made);
  }

  /** Entries expire, since one that was once used often would otherwise keep new ones out. */
  private static <K, V> Cache<K, V> bounded(long bytes, Weigher<K, V> weigher) {
    return Caffeine.newBuilder()
        .maximumWeight(bytes)
        .weigher(weigher)
        .expireAfterAccess(Duration.ofHours(1))
        .executor(Runnable::run)
        .build();
  }
}
