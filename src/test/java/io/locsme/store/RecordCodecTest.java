package io.locsme.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

class RecordCodecTest {
  private record Direction(double azimuth, double elevation) {}

  private record Track(
      Source source,
      long first,
      long last,
      double markAzimuth,
      long mark,
      double speed,
      int hits) {}

  private record Source(
      long id,
      Direction direction,
      double snr,
      double fit,
      boolean wanted,
      double frequencyHz,
      double bandwidthHz) {}

  private record Longer(double azimuth, double elevation, double rangeMeters) {}

  private record Shorter(double azimuth) {}

  private record Mistyped(int azimuth, double elevation) {}

  private static <R extends Record> RecordCodec<R> codec(Class<R> type, String message) {
    return new RecordCodec<>(type, Schema.message(message), List.of());
  }

  @Test
  void everyValueComesBackWithItsBits() throws IOException {
    Track track =
        new Track(
            new Source(
                Long.MIN_VALUE,
                new Direction(-0.0, Double.NaN),
                Double.MIN_VALUE,
                Double.NEGATIVE_INFINITY,
                true,
                -1e6,
                25e3),
            -1,
            0,
            0,
            Long.MAX_VALUE,
            1e300,
            Integer.MIN_VALUE);
    RecordCodec<Track> codec = codec(Track.class, "Track");
    assertThat(codec.decode(codec.encode(track))).isEqualTo(track);
  }

  @Test
  void aFieldThatAnOlderStateLacksIsZeroOrNull() throws IOException {
    assertThat(codec(Source.class, "Source").decode(new byte[0]))
        .isEqualTo(new Source(0, null, 0, 0, false, 0, 0));
  }

  @Test
  void aFieldThatHasBeenRemovedIsSkipped() throws IOException {
    RecordCodec<Direction> codec = codec(Direction.class, "Direction");
    ByteString removed =
        UnknownFieldSet.newBuilder().mergeVarintField(77, 5).build().toByteString();
    assertThat(
            codec.decode(
                removed
                    .concat(ByteString.copyFrom(codec.encode(new Direction(1, 2))))
                    .toByteArray()))
        .isEqualTo(new Direction(1, 2));
  }

  @Test
  void aRecordAndItsMessageMustAgree() {
    assertThatThrownBy(() -> codec(Longer.class, "Direction"))
        .hasMessage("add the field range_meters to the message Direction");
    assertThatThrownBy(() -> codec(Shorter.class, "Direction"))
        .hasMessageContaining("reserve its number");
    assertThatThrownBy(() -> codec(Mistyped.class, "Direction"))
        .hasMessageContaining("cannot hold int");
  }
}
