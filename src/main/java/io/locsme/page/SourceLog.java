package io.locsme.page;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.locsme.wire.Status;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The sources that a beam's statuses have listed, and when. */
final class SourceLog {
  /** Beyond this, the one that was heard longest ago is dropped. */
  private static final int MOST_PAST = 32;

  /**
   * A source, and the index of the last status that had it. One that is no longer {@code present}
   * is given as it was at its strongest, since it faded at last.
   */
  record Listed(@JsonUnwrapped Status.Source source, long lastIndex, boolean present) {}

  /** Each at its strongest, and the one that was heard last at the end. */
  private final Map<Long, Listed> known = new LinkedHashMap<>();

  void add(List<Status.Source> sources, long index) {
    for (Status.Source source : sources) {
      Listed before = known.remove(source.id());
      Status.Source best =
          before == null || replaces(source, before.source) ? source : before.source;
      known.put(source.id(), new Listed(best, index, false));
    }
    while (known.size() > sources.size() + MOST_PAST) {
      known.remove(known.keySet().iterator().next());
    }
  }

  private static boolean replaces(Status.Source next, Status.Source kept) {
    return next.snrDb() >= kept.snrDb() || (next.wanted() && !kept.wanted());
  }

  /** Given those that are heard now. */
  List<Listed> shown(List<Status.Source> present) {
    Map<Long, Listed> all = new TreeMap<>(known);
    present.forEach(
        source ->
            all.computeIfPresent(
                source.id(), (id, past) -> new Listed(source, past.lastIndex, true)));
    return List.copyOf(all.values());
  }

  int count() {
    return known.size();
  }
}
