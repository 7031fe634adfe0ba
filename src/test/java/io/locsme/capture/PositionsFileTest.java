package io.locsme.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.locsme.array.BadInputException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PositionsFileTest {
  @TempDir Path folder;

  private PositionsFile read(String text) throws IOException {
    return PositionsFile.read(
        Files.writeString(folder.resolve("places"), text, StandardCharsets.UTF_16));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0.5,-1,0\n2,3e-1,0\n",
        "# measured in May, by tape\n0.5  -1\r\n\r\n 2 0.3",
        "# x y z\n0.5 -1 0\n2 0.3 0",
        "# x points east and y north\nleft,0.5,-1,0\nright,2,0.3,0",
        "Z (m);Y (m);X (m)\n0;-1;0,5\n0;0,3;2\n;;",
        "name,x,y,z,array_channel\n\"B, deep\",2,0.3,0,1\nA,0.5,-1,0,0",
        "x_mm,y (cm)\n500,-100\n2000,30",
        "Array 3 of 4, as built in May 2024\nx,y,z\n0.5,-1,0\n2,0.3,0",
        "The x and y of each microphone\nx y z\n0.5 -1 0\n2 0.3 0",
        "Roof array,,\n0.5,-1,0\n2,0.3,0",
        ",Position,,\nname,x,y,z\nA,0.5,-1,0\nB,2,0.3,0",
        "name;x;y;z\nMikrofon;Ost;Nord;Höhe\nA;0,5;-1;0\nB;2;0,3;0",
        "Survey\n"
            + "name,x,y,z (cm)\n"
            + ",east,north,up\n"
            + "-,[mm],millimetres,cm\n"
            + "A,500,-1000,0\n"
            + "B,2000,300,0",
        "x\ty\n0.5\t-1\n2\t0.3",
        "<?xml version=\"1.0\" encoding=\"utf-8\"?><MicArray name=\"a\"><pos Name=\"Point\t1\" x=\""
            + "\t0.5 \" y=\"-1\" z=\"0\"/><pos x=\"2\" y=\".3\" z=\"0\"/></MicArray>"
      })
  void readsWhatPeopleAndProgramsWrite(String text) throws IOException {
    PositionsFile file = read(text);
    assertThat(file.places()).containsExactly(new double[] {0.5, -1, 0}, new double[] {2, 0.3, 0});
    assertThat(file.onEarth()).isFalse();
  }

  @Test
  void latitudesMakeItGeographic() throws IOException {
    PositionsFile file = read("station,Longitude,Latitude,elevation\nA,20,10,5\nB,21,11,6");
    assertThat(file.onEarth()).isTrue();
    assertThat(file.places().get(0)).containsExactly(10, 20, 5);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "''|lists no sensors",
        "x_in,y_in/1,2|name them x, y and z",
        "x,y,z_ft/1,2,3|name them x, y and z",
        "x,y/ft,ft/1,2|x ft",
        "x (mm),y (mm)/m,m/1,2|x (mm) m",
        "east,north/1,2|name them x, y and z",
        "1,oops/1,2|1 numbers",
        "1,0.1,0.2,0.3|4 numbers",
        "0,1/0,1,5|sensor 1 (from 0) has more",
        "x,y,z/0,1,2/0,1|sensor 1 (from 0)",
        "<MicArray><pos x='1' y='2'|malformed",
        "<!DOCTYPE a [<!ENTITY e '1'>]><a><pos x='&e;' y='0' z='0'></pos></a>|malformed"
      })
  void faultsAreNamed(String text, String reason) {
    assertThatThrownBy(() -> read(text.replaceAll("(?<!<)/", "\n")))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("places", reason);
  }
}
