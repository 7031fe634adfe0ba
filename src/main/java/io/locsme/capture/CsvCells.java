package io.locsme.capture;

import java.io.BufferedReader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Splits a table into cells, one at a time. CSV libraries hold a row, which may be a whole channel.
 */
final class CsvCells {
  private static final int LOOK_AHEAD = 1 << 19;

  /** No number is longer, and of a text its start is enough. */
  private static final int LONGEST = 1024;

  private final BufferedReader text;
  private final char[] buffer = new char[LOOK_AHEAD];
  private final StringBuilder cell = new StringBuilder();
  private final char delimiter;
  private int at;
  private int filled;
  private long line;
  private boolean rowEnded = true;

  CsvCells(BufferedReader text) throws IOException {
    this.text = text;
    filled = Math.max(0, text.read(buffer));
    delimiter = delimiter(new String(buffer, 0, filled));
  }

  /** That of the last early line that has digits, since titles come first. */
  private static char delimiter(String head) {
    String line =
        head.lines()
            .filter(l -> !l.startsWith("#") && l.chars().anyMatch(Character::isDigit))
            .limit(8)
            .reduce("", (a, b) -> b.length() * 2 > a.length() ? b : a)
            .strip();
    for (char candidate : ";\t|,".toCharArray()) {
      if (line.indexOf(candidate) >= 0) {
        return candidate;
      }
    }
    return ' ';
  }

  char delimiter() {
    return delimiter;
  }

  /** Of the present row, from 1. */
  long line() {
    return line;
  }

  /** Goes on to the next line, past what is left of this one. False at the end of the file. */
  boolean nextRow() throws IOException {
    while (!rowEnded) {
      rowEnded = endsRow(take());
    }
    rowEnded = false;
    line++;
    return peek() >= 0;
  }

  /** Without its quotes and the spaces around it. Null at the end of the row. */
  @Nullable String nextCell() throws IOException {
    while (!rowEnded) {
      String next = cell();
      if (delimiter != ' ' || !next.isEmpty()) {
        return next;
      }
    }
    return null;
  }

  private String cell() throws IOException {
    cell.setLength(0);
    boolean quoted = false;
    for (int c = take(); ; c = take()) {
      if (c == '"' && (quoted || cell.isEmpty())) {
        quoted = !quoted;
        if (!quoted && peek() == '"') { // a doubled quote stands for one
          quoted = true;
          append(take());
        }
      } else if (c >= 0 && quoted) {
        line += c == '\n' ? 1 : 0;
        append(c);
      } else if (c == delimiter || endsRow(c)) {
        rowEnded = c != delimiter;
        return cell.toString().strip();
      } else if (c != ' ' || !cell.isEmpty()) {
        append(c);
      }
    }
  }

  private void append(int c) {
    if (cell.length() <= LONGEST) {
      cell.append(cell.length() < LONGEST ? (char) c : '…');
    }
  }

  private boolean endsRow(int c) throws IOException {
    if (c == '\r' && peek() == '\n') {
      take();
    }
    return c < 0 || c == '\n' || c == '\r';
  }

  private int take() throws IOException {
    return peek() < 0 ? -1 : buffer[at++];
  }

  private int peek() throws IOException {
    if (at == filled) {
      at = 0;
      filled = Math.max(0, text.read(buffer));
    }
    return filled == 0 ? -1 : buffer[at];
  }
}
