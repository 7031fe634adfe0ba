package io.locsme.wire;

import java.io.Serializable;
import java.util.List;

/** The four topics of one job. */
public record Topics(String snapshots, String beams, String status, String rejects)
    implements Serializable {
  public static final String DEFAULT_PREFIX = "locsme";

  public static Topics withPrefix(String prefix) {
    return new Topics(
        prefix + ".snapshots", prefix + ".beams", prefix + ".status", prefix + ".rejects");
  }

  public List<String> outputs() {
    return List.of(beams, status, rejects);
  }

  public List<String> all() {
    return List.of(snapshots, beams, status, rejects);
  }
}
