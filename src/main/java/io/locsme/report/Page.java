package io.locsme.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;

/** Puts a page together from its own parts and the style and drawing that all pages share. */
public final class Page {
  private Page() {}

  /** From NAME.html and NAME.js beside this class. */
  public static String of(Class<?> owner, String name) throws IOException {
    return resource(owner, name + ".html")
        .replace("/*STYLE*/", resource(Page.class, "page.css"))
        .replace("/*SCRIPT*/", resource(Page.class, "drawing.js") + resource(owner, name + ".js"));
  }

  private static String resource(Class<?> owner, String name) throws IOException {
    try (InputStream in = requireNonNull(owner.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
