package io.locsme;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.locsme.array.BadInputException;
import io.locsme.beamform.Algorithm;
import io.locsme.beamform.Warning;
import java.io.DataInput;
import java.io.DataOutput;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> LAYERS =
      List.of(
          "linalg",
          "store",
          "array",
          "beamform",
          "simulate",
          "capture",
          "live",
          "wire",
          "kafka",
          "connect",
          "job",
          "client",
          "page",
          "report",
          "watch",
          "local",
          "bench",
          "cli");
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.locsme");

  private static String[] packages(List<String> layers) {
    return layers.stream().map(layer -> "io.locsme." + layer + "..").toArray(String[]::new);
  }

  @Test
  void eachPackageUsesOnlyThoseBeforeIt() {
    noClasses().should().resideOutsideOfPackages(packages(LAYERS)).check(CLASSES);
    checkOrder(LAYERS);
  }

  private static void checkOrder(List<String> layers) {
    for (int i = 1; i < layers.size(); i++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(layers.subList(0, i)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(layers.subList(i, layers.size())))
          .check(CLASSES);
    }
  }

  @Test
  void eachRoomOfBeamformUsesOnlyThoseBeforeIt() {
    List<String> rooms =
        Stream.of(
                "filterbank",
                "condition",
                "covariance",
                "health",
                "sources",
                "coherence",
                "search",
                "detection",
                "separation",
                "weights",
                "diagnostics",
                "stages",
                "state")
            .map(room -> "beamform." + room)
            .toList();
    noClasses()
        .that()
        .resideInAPackage("io.locsme.beamform.*..")
        .should()
        .resideOutsideOfPackages(packages(rooms))
        .check(CLASSES);
    checkOrder(rooms);
    noClasses()
        .that()
        .resideInAnyPackage(packages(rooms))
        .should()
        .dependOnClassesThat(
            resideInAPackage("io.locsme.beamform")
                .and(not(belongToAnyOf(Warning.class, Algorithm.class))))
        .check(CLASSES);
  }

  @Test
  void theTopOfBeamformHoldsOnlyThePublicClassesAndTheWiring() {
    assertThat(
            CLASSES.getPackage("io.locsme.beamform").getClasses().stream()
                .filter(type -> type.isTopLevelClass() && !type.isArray())
                .map(JavaClass::getSimpleName))
        .containsExactlyInAnyOrder(
            "package-info",
            "Algorithm",
            "BandProcessor",
            "Bands",
            "Beamformer",
            "Estimate",
            "RadioBeamformer",
            "Warning",
            "ArrayModel",
            "StreamInput",
            "BeamFollower",
            "BeamChange",
            "Stages",
            "StreamProcessor");
  }

  @Test
  void noStageKnowsOfBytes() {
    noClasses()
        .that()
        .resideInAPackage("io.locsme.beamform.*..")
        .and()
        .resideOutsideOfPackage("io.locsme.beamform.state")
        .should()
        .dependOnClassesThat(
            resideInAnyPackage("io.locsme.store", "com.google.protobuf..")
                .or(belongToAnyOf(DataInput.class, DataOutput.class)))
        .check(CLASSES);
  }

  @Test
  void theFilterBankKnowsNothingOfArrays() {
    noClasses()
        .that()
        .resideInAPackage("io.locsme.beamform.filterbank")
        .should()
        .dependOnClassesThat(
            resideInAPackage("io.locsme.array").and(not(belongToAnyOf(BadInputException.class))))
        .check(CLASSES);
  }

  @Test
  void beamformIsAPlainLibrary() {
    noClasses()
        .that()
        .resideInAPackage("io.locsme.beamform..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache..", "java.nio.file..")
        .check(CLASSES);
  }

  @Test
  void clientsKnowNothingOfTheJobOrFlink() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of("kafka", "client")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.locsme.job..", "org.apache.flink..")
        .check(CLASSES);
  }

  @Test
  void theJobNeedsNothingThatItsJarLacks() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of("wire", "kafka", "connect", "job")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(List.of("simulate", "capture", "live")))
        .check(CLASSES);
  }
}
