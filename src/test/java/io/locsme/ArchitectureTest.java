package io.locsme;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final List<String> LAYERS =
      List.of(
          "linalg",
          "array",
          "beamform",
          "simulate",
          "capture",
          "wire",
          "job",
          "client",
          "report",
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
    for (int i = 1; i < LAYERS.size(); i++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(0, i)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(i, LAYERS.size())))
          .check(CLASSES);
    }
  }

  @Test
  void beamformIsAPlainLibrary() {
    noClasses()
        .that()
        .resideInAPackage("io.locsme.beamform")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache..", "java.nio.file..")
        .check(CLASSES);
  }

  @Test
  void theJobNeedsNothingThatItsJarLacks() {
    noClasses()
        .that()
        .resideInAnyPackage(packages(List.of("wire", "job")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(packages(List.of("simulate", "capture")))
        .check(CLASSES);
  }
}
