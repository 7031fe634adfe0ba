package io.locsme.job;

import com.fasterxml.jackson.databind.JsonNode;
import io.locsme.array.BadInputException;
import io.locsme.array.Section;
import io.locsme.beamform.ArrayModel;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;

/** The job's own configurations by id pattern, for producers that send only samples. */
final class ArrayDefaults implements Serializable {
  private static final long serialVersionUID = 1;
  static final ArrayDefaults NONE = new ArrayDefaults(new LinkedHashMap<>());

  private final LinkedHashMap<String, String> configs;

  private ArrayDefaults(Map<String, String> configs) {
    this.configs = new LinkedHashMap<>(configs);
  }

  /** Reads a mapping from patterns, where * stands for any text, to array descriptions. */
  static ArrayDefaults parse(String text) {
    JsonNode tree = Section.parse(text);
    if (!tree.isObject() || tree.has("geometry")) {
      throw new BadInputException(
          "the defaults file must map id patterns, such as \"roof-*\", to array descriptions");
    }
    Map<String, String> configs = new LinkedHashMap<>();
    for (Map.Entry<String, JsonNode> entry : tree.properties()) {
      try {
        configs.put(entry.getKey(), ArrayModel.parse(entry.getValue().toString()).text());
      } catch (BadInputException e) {
        throw new BadInputException("defaults for '" + entry.getKey() + "': " + e.getMessage(), e);
      }
    }
    return new ArrayDefaults(configs);
  }

  /** The configuration of the first pattern that matches, or "". */
  String find(String arrayId) {
    for (Map.Entry<String, String> entry : configs.entrySet()) {
      if (matches(entry.getKey().split("\\*", -1), arrayId)) {
        return entry.getValue();
      }
    }
    return "";
  }

  private static boolean matches(String[] parts, String id) {
    if (parts.length == 1 || !id.startsWith(parts[0])) {
      return id.equals(parts[0]);
    }
    int at = parts[0].length();
    for (int i = 1; i < parts.length - 1; i++) {
      int found = id.indexOf(parts[i], at);
      if (found < 0) {
        return false;
      }
      at = found + parts[i].length();
    }
    return id.substring(at).endsWith(parts[parts.length - 1]);
  }
}
