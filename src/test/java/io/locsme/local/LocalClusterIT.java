package io.locsme.local;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.locsme.kafka.UnavailableException;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalClusterIT {
  @Test
  @Tag("slow")
  void aBrokerThatLosesItsPortEndsAndSaysWhy(@TempDir Path folder) throws Exception {
    LocalCluster cluster = new LocalCluster(folder);
    cluster.configure(0, 0, Map.of("high-availability.type", "none"));
    try (ServerSocket squatter = Ports.hold(new ClusterFiles(folder).kafkaPort())) {
      assertThat(squatter.getLocalPort()).as("below the system's own choices").isLessThan(32_768);
      assertThatThrownBy(() -> cluster.start(0, 1))
          .isInstanceOf(UnavailableException.class)
          .hasMessageContainingAll("the broker did not start", "Address already in use");
    } finally {
      cluster.stop();
    }
  }
}
