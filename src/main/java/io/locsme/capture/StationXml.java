package io.locsme.capture;

import io.locsme.array.BadInputException;
import io.locsme.array.UserText;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Reads the channels of an FDSN StationXML file. seisFile's reader is not used, since it rounds
 * each coordinate to a float, which moves a sensor by up to a meter.
 */
final class StationXml {
  private static final int DEEPEST = 64;
  private static final int MOST_EPOCHS = 1 << 18;
  private static final String CHANNEL = "/FDSNStationXML/Network/Station/Channel";
  private static final String STATION = "/FDSNStationXML/Network/Station";
  private static final String SENSITIVITY = "Response/InstrumentSensitivity/";
  private static final List<String> PLACE = List.of("Latitude", "Longitude", "Elevation");
  private static final List<String> FIELDS =
      List.of(
          "Latitude",
          "Longitude",
          "Elevation",
          "Azimuth",
          "Dip",
          "SampleRate",
          SENSITIVITY + "Value",
          SENSITIVITY + "InputUnits/Name");

  private final XMLStreamReader in;
  private final List<Epoch> epochs = new ArrayList<>();
  private final Map<String, String> station = new HashMap<>();
  private final Map<String, String> channel = new HashMap<>();
  private String network = "";
  private String path = "";

  private StationXml(XMLStreamReader in) {
    this.in = in;
  }

  static List<Epoch> read(Path file) {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    try (BufferedReader text = UserText.open(file)) {
      skipBlanks(text);
      return new StationXml(factory.createXMLStreamReader(text)).channels();
    } catch (NoSuchFileException e) {
      throw new BadInputException(file + " does not exist; check the path after --stations", e);
    } catch (IOException e) {
      throw new BadInputException(file + " cannot be read: " + e.getMessage(), e);
    } catch (BadInputException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    } catch (XMLStreamException | RuntimeException e) { // the parser throws all kinds
      int line =
          e instanceof XMLStreamException xml && xml.getLocation() != null
              ? xml.getLocation().getLineNumber()
              : 1;
      throw new BadInputException(
          file + " is not XML, or is cut off near line " + line + "; fetch it again, as StationXML",
          e);
    }
  }

  /** XML allows nothing ahead of its declaration. */
  private static void skipBlanks(BufferedReader text) throws IOException {
    do {
      text.mark(1);
    } while (Character.isWhitespace(text.read()));
    text.reset();
  }

  private List<Epoch> channels() throws XMLStreamException {
    int depth = 0;
    while (in.hasNext()) {
      int event = in.next();
      if (event == XMLStreamReader.START_ELEMENT && !enter()) {
        path += "/" + in.getLocalName();
        depth++;
      } else if (event == XMLStreamReader.END_ELEMENT) {
        if (path.equals(CHANNEL)) {
          epochs.add(epoch());
        }
        path = path.substring(0, path.lastIndexOf('/'));
        depth--;
      }
      if (depth > DEEPEST || epochs.size() > MOST_EPOCHS) {
        throw new BadInputException(
            "it is too large or too deep; fetch the array's channels alone");
      }
    }
    if (epochs.isEmpty()) {
      throw new BadInputException(
          "it lists no channel; fetch it as StationXML, with level=channel or level=response");
    }
    return epochs;
  }

  /** Notes what an element says. Returns whether that has taken it to the element's end. */
  private boolean enter() throws XMLStreamException {
    String element = path + "/" + in.getLocalName();
    if (element.equals("/FDSNStationXML/Network")) {
      network = attribute("code");
    } else if (element.equals(STATION)) {
      station.clear();
      station.put("code", attribute("code"));
    } else if (element.equals(CHANNEL)) {
      channel.clear();
      channel.putAll(station);
      channel.put(
          "code",
          String.join(
              ".",
              network,
              station.get("code"),
              attribute("locationCode").replace("--", ""),
              attribute("code")));
      channel.put("startDate", attribute("startDate"));
      channel.put("endDate", attribute("endDate"));
    } else if (path.equals(STATION) && PLACE.contains(in.getLocalName())) {
      station.put(in.getLocalName(), in.getElementText().strip());
      return true;
    } else if (element.startsWith(CHANNEL + "/")
        && FIELDS.contains(element.substring(CHANNEL.length() + 1))) {
      channel.put(element.substring(CHANNEL.length() + 1), in.getElementText().strip());
      return true;
    }
    return false;
  }

  private String attribute(String name) {
    return Objects.requireNonNullElse(in.getAttributeValue(null, name), "").strip();
  }

  private Epoch epoch() {
    return new Epoch(
        text("code"),
        time("startDate", Instant.MIN),
        time("endDate", Instant.MAX),
        PLACE.stream().mapToDouble(this::number).toArray(),
        number("Azimuth"),
        number("Dip"),
        number("SampleRate"),
        number(SENSITIVITY + "Value"),
        text(SENSITIVITY + "InputUnits/Name").toLowerCase(Locale.ROOT));
  }

  private String text(String field) {
    return channel.getOrDefault(field, "");
  }

  private double number(String field) {
    try {
      return text(field).isEmpty() ? Double.NaN : Double.parseDouble(text(field));
    } catch (NumberFormatException e) {
      throw wrong(field, "a number with a decimal point", e);
    }
  }

  /** Without a zone it is UTC. */
  private Instant time(String field, Instant otherwise) {
    String text = text(field).matches("[-\\d]{10}") ? text(field) + "T00:00:00" : text(field);
    try {
      return text.isEmpty()
          ? otherwise
          : OffsetDateTime.parse(text.matches(".*T.*[-+Z].*") ? text : text + "Z").toInstant();
    } catch (DateTimeParseException e) {
      throw wrong(field, "a time such as 2026-01-31T12:00:00Z", e);
    }
  }

  private BadInputException wrong(String field, String expected, Exception cause) {
    return new BadInputException(
        UserText.shortened(text("code"), 60)
            + " has the "
            + field
            + " '"
            + UserText.shortened(text(field), 40)
            + "'; make it "
            + expected,
        cause);
  }
}
