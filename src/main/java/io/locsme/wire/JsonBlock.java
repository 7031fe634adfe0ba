package io.locsme.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.locsme.array.BadInputException;
import io.locsme.array.Section;
import io.locsme.wire.v1.SampleFormat;
import io.locsme.wire.v1.SnapshotBlock;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The JSON form of a SnapshotBlock, with plain numbers for samples. */
final class JsonBlock {
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
          .build();
  private static final int MAX_BYTES = 1 << 20;

  private JsonBlock() {}

  static SnapshotBlock parse(byte[] value) {
    if (value.length > MAX_BYTES) {
      throw new BadInputException(
          "a JSON block may have at most 1 MiB; send smaller blocks, or Protobuf");
    }
    Section fields;
    try {
      fields =
          new Section(
              JSON.readTree(value),
              "",
              "array_id",
              "stream",
              "index",
              "time_ns",
              "end",
              "format",
              "channels",
              "samples",
              "config",
              "sample_rate_hz",
              "frequency_hz",
              "request_id",
              "lost",
              "heading_deg",
              "latitude",
              "longitude");
    } catch (IOException e) {
      throw new BadInputException(
          "the record starts like JSON but is not valid JSON; is it cut off?", e);
    }
    SnapshotBlock.Builder block =
        SnapshotBlock.newBuilder()
            .setArrayId(text(fields, "array_id"))
            .setStream(text(fields, "stream"))
            .setRequestId(text(fields, "request_id"));
    if (fields.has("index")) {
      block.setIndex(whole(fields, "index"));
    }
    if (fields.has("lost")) {
      block.setLost(fields.whole("lost", 0, Limits.LOST_SNAPSHOTS));
    }
    if (fields.has("time_ns")) {
      block.setTimeNs(whole(fields, "time_ns"));
    }
    if (fields.has("end")) {
      if (!fields.get("end").isBoolean()) {
        throw fields.wrong("end", "true or false");
      }
      block.setEnd(fields.get("end").booleanValue());
    }
    if (fields.has("config")) {
      block.setConfig(
          fields.get("config").isTextual()
              ? fields.get("config").asText()
              : fields.get("config").toString());
    }
    block.setSampleRateHz(fields.has("sample_rate_hz") ? fields.number("sample_rate_hz") : 0);
    block.setFrequencyHz(fields.has("frequency_hz") ? fields.number("frequency_hz") : 0);
    if (fields.has("heading_deg")) {
      block.setHeadingDeg(fields.number("heading_deg"));
    }
    if (fields.has("latitude")) {
      block.setLatitude(fields.number("latitude"));
    }
    if (fields.has("longitude")) {
      block.setLongitude(fields.number("longitude"));
    }
    if (fields.has("samples")) {
      readSamples(fields, block);
    }
    return block.build();
  }

  private static String text(Section fields, String key) {
    if (fields.has(key) && !fields.get(key).isValueNode()) {
      throw fields.wrong(key, "text");
    }
    return fields.has(key) ? new String(fields.get(key).asText().getBytes(UTF_8), UTF_8) : "";
  }

  /** Protobuf's JSON mapping writes 64-bit numbers as strings, so those are taken too. */
  private static long whole(Section fields, String key) {
    try {
      return Long.parseLong(fields.get(key).asText());
    } catch (NumberFormatException e) {
      throw fields.wrong(key, "a whole number");
    }
  }

  private static BadInputException misshapen(Section fields) {
    return fields.wrong(
        "samples",
        "a list of equally long snapshots, each a list of [re, im] pairs (or of numbers, for"
            + " sound)");
  }

  private static void readSamples(Section fields, SnapshotBlock.Builder block) {
    JsonNode snapshots = fields.get("samples");
    JsonNode first = snapshots.path(0);
    boolean complex = first.path(0).isArray();
    String format = text(fields, "format").toUpperCase(Locale.ROOT);
    if (!snapshots.isArray() || (!snapshots.isEmpty() && first.isEmpty())) {
      throw misshapen(fields);
    }
    if (!snapshots.isEmpty()
        && !List.of("", complex ? "CF32" : "RF32", complex ? "CI16" : "RI16").contains(format)) {
      throw fields.wrong(
          "format", complex ? "CF32 or CI16 for [re, im] pairs" : "RF32 or RI16 for plain numbers");
    }
    if (fields.has("channels")
        && !snapshots.isEmpty()
        && fields.number("channels") != first.size()) {
      throw fields.wrong("channels", "the length of a snapshot, " + first.size());
    }
    List<JsonNode> numbers = new ArrayList<>();
    for (JsonNode snapshot : snapshots) {
      if (!snapshot.isArray() || snapshot.size() != first.size()) {
        throw misshapen(fields);
      }
      for (JsonNode sample : snapshot) {
        if (complex && sample.size() != 2) {
          throw misshapen(fields);
        }
        numbers.addAll(complex ? List.of(sample.path(0), sample.path(1)) : List.of(sample));
      }
    }
    float[] values = new float[numbers.size()];
    for (int i = 0; i < values.length; i++) {
      if (!numbers.get(i).isNumber()) {
        throw misshapen(fields);
      }
      values[i] = numbers.get(i).floatValue() / (format.equals("RI16") ? 32768 : 1);
    }
    block
        .setFormat(complex ? SampleFormat.CF32 : SampleFormat.RF32)
        .setChannels(first.size())
        .setSamples(Samples.encode(values));
  }
}
