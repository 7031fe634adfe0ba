package io.locsme.local;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import io.locsme.job.JobMain;
import io.locsme.job.JobOptions;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.runtime.util.EnvironmentInformation;
import org.junit.jupiter.api.Test;

/** The files for Kubernetes, against the operator's published schema and the other settings. */
class DeploymentTest {
  private static final YAMLMapper YAML = new YAMLMapper();

  /** In the operator's own jar. */
  private static final String DEFINITION =
      "/META-INF/fabric8/flinkdeployments.flink.apache.org-v1.yml";

  private final JsonNode deployment = YAML.readTree(new File("flink-conf/deployment.yaml"));
  private final JsonNode spec = deployment.get("spec");

  DeploymentTest() throws IOException {}

  /** Kubernetes refuses the fields that a schema does not list, which JSON Schema must be told. */
  private static JsonNode strict(JsonNode schema) {
    if (schema.has("properties")) {
      ((ObjectNode) schema).put("additionalProperties", false);
      schema.get("properties").forEach(DeploymentTest::strict);
    }
    if (schema.has("items")) {
      strict(schema.get("items"));
    }
    return schema;
  }

  @Test
  void itFitsTheOperatorsSchema() throws IOException {
    JsonNode definition;
    try (InputStream in = getClass().getResourceAsStream(DEFINITION)) {
      definition = YAML.readTree(in).get("spec");
    }
    assertThat(deployment.get("kind")).isEqualTo(definition.at("/names/kind"));
    assertThat(deployment.get("apiVersion").asText())
        .isEqualTo(
            definition.get("group").asText() + "/" + definition.at("/versions/0/name").asText());
    JsonSchema schema =
        JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V4)
            .getSchema(strict(definition.at("/versions/0/schema/openAPIV3Schema/properties/spec")));
    assertThat(schema.validate(spec)).isEmpty();

    ((ObjectNode) spec.get("job")).put("upgradeMode", "sometimes").put("jarUri", "misspelt");
    assertThat(schema.validate(spec)).hasSize(2);
  }

  @Test
  void itHasTheSettingsOfConfigYamlButForAddressesAndFolders() throws IOException {
    Map<String, String> settings = new HashMap<>();
    spec.get("flinkConfiguration")
        .properties()
        .forEach(one -> settings.put(one.getKey(), one.getValue().textValue()));
    for (Map.Entry<String, JsonNode> usual :
        YAML.readTree(new File("flink-conf/config.yaml")).properties()) {
      if (usual.getValue().asText().startsWith("file:")) {
        assertThat(settings.get(usual.getKey())).startsWith("s3://");
      } else if (!usual.getKey().matches(".*(address|host|zookeeper|parallelism.default).*")) {
        assertThat(settings).containsEntry(usual.getKey(), usual.getValue().asText());
      }
    }
    assertThat(settings).containsEntry("high-availability.type", "kubernetes");
    assertThat(new JobOptions(Configuration.fromMap(settings)).kafka().client())
        .containsEntry("bootstrap.servers", "kafka:9092");
  }

  @Test
  void theImageHoldsItsJarAndTheFlinkOfTheBuild() {
    String version = EnvironmentInformation.getVersion();
    assertThat(Path.of("flink-conf/Dockerfile"))
        .content()
        .contains("FROM flink:" + version + "-java17")
        .contains("locsme-job.jar " + spec.at("/job/jarURI").asText().replace("local://", ""));
    assertThat(version)
        .startsWith(spec.get("flinkVersion").asText().substring(1).replace('_', '.'));
    assertThat(spec.at("/job/entryClass").asText()).isEqualTo(JobMain.class.getName());
  }
}
