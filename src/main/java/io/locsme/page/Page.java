package io.locsme.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import io.locsme.wire.Json;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** Puts the front end together as one file, which needs nothing else. */
public final class Page {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";

  /** Each imports only from those before it. */
  private static final List<String> MODULES =
      List.of(
          "dom",
          "format",
          "clock",
          "paint",
          "plot",
          "table",
          "address",
          "list",
          "trends",
          "curves",
          "compass",
          "waterfall",
          "detections",
          "sources",
          "verdict",
          "detail",
          "feeds",
          "main");

  private Page() {}

  /** The live page, which asks its server for the data. */
  public static String live() throws IOException {
    return of("locsme watch", "connect-src 'self'", "null");
  }

  /** A report of these data. While it is still being written, it reloads them in a frame. */
  public static String report(JsonNode data) throws IOException {
    // With no '<' left in it, no user's text can end the script element.
    String json = Json.MAPPER.writeValueAsString(data).replace("<", "\\u003c");
    return of("locsme report", "media-src data:; frame-src 'self' file:", json);
  }

  private static String of(String title, String policy, String data) throws IOException {
    String library =
        "/*\n" + resource(UPLOT + "LICENSE") + "*/\n" + resource(UPLOT + "dist/uPlot.iife.min.js");
    return resource("page.html")
        .replace("@TITLE@", title)
        .replace("@POLICY@", policy)
        .replace("/*STYLE*/", resource(UPLOT + "dist/uPlot.min.css") + resource("page.css"))
        .replace("/*LIBRARY*/", library)
        .replace("/*SCRIPT*/", script())
        .replace("@DATA@", data);
  }

  /** The modules as one, so no two of them may declare the same name. */
  private static String script() throws IOException {
    StringBuilder script = new StringBuilder();
    for (String module : MODULES) {
      script.append(resource(module + ".js").replaceAll("(?m)^import [^;]*;\\R|^export ", ""));
    }
    return script.toString();
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
