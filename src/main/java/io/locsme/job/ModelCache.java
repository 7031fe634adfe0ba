package io.locsme.job;

import io.locsme.array.BadInputException;
import io.locsme.beamform.ArrayModel;
import java.lang.ref.SoftReference;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Shares models between the arrays of a TaskManager, so that reading state need not rebuild them.
 */
final class ModelCache {
  private static final int CAPACITY = 16_384;

  private static final Map<Key, SoftReference<ArrayModel>> MODELS = bounded();
  private static final Map<String, SoftReference<String>> CHECKED = bounded();

  /** All that a model depends on. */
  record Key(String config, boolean sound, double sampleRateHz, double frequencyHz) {}

  private ModelCache() {}

  static ArrayModel model(Key key) {
    return cached(
        MODELS,
        key,
        () ->
            new ArrayModel(
                ArrayModel.parse(key.config()),
                key.sound(),
                key.sampleRateHz(),
                key.frequencyHz()));
  }

  /** The configuration in its compact form, or a {@link BadInputException}. */
  static String checked(String config) {
    return cached(CHECKED, config, () -> ArrayModel.parse(config).text());
  }

  private static <K, V> V cached(Map<K, SoftReference<V>> cache, K key, Supplier<V> maker) {
    SoftReference<V> reference = cache.get(key);
    V value = reference == null ? null : reference.get();
    if (value == null) {
      value = maker.get();
      cache.put(key, new SoftReference<>(value));
    }
    return value;
  }

  private static <K, V> Map<K, V> bounded() {
    return Collections.synchronizedMap(
        new LinkedHashMap<K, V>(16, 0.75f, true) {
          @Override
          protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
            return size() > CAPACITY;
          }
        });
  }
}
