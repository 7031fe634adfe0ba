package io.locsme.job;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.locsme.array.BadInputException;
import io.locsme.connect.SnapshotSource;
import io.locsme.wire.Topics;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JobOptionsTest {
  @Test
  void argumentsOverrideFlinksSettings() {
    Configuration flink =
        Configuration.fromMap(
            Map.of(
                "locsme.brokers", "a:1", "locsme.topic-prefix", "p", "locsme.kafka.acks", "all"));
    JobOptions options =
        JobOptions.of(flink, "--brokers", "b:2", "--status-topic=s", "--kafka.linger.ms", "7");
    assertThat(options.kafka().client())
        .containsOnly(
            Map.entry("bootstrap.servers", "b:2"),
            Map.entry("acks", "all"),
            Map.entry("linger.ms", "7"));
    assertThat(options.kafka().topics())
        .isEqualTo(new Topics("p.snapshots", "p.beams", "s", "p.rejects"));
  }

  @ParameterizedTest
  @CsvSource({
    "--broker=x, did you mean 'locsme.brokers'",
    "--delivery=once, at-least-once",
    "--start=yesterday, 0=120",
    "--start=2999-01-01T00:00:00Z, in the future",
    "--silence-timeout=0s, above 0",
    "--end=earliest, never",
    "--gap-timeout=soon, such as 10s",
    "--beams-topic=locsme.snapshots, must differ",
    "--defaults=absent.yaml, does not exist",
    "--group, needs a value"
  })
  void namesAWrongSetting(String argument, String message) {
    assertThatThrownBy(
            () ->
                Pipeline.build(
                    new StreamExecutionEnvironment(),
                    JobOptions.of(new Configuration(), argument),
                    Processors.BEAMFORMERS,
                    SnapshotSource.Companion.NONE))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }
}
