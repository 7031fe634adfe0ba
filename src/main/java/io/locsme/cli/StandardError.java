package io.locsme.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.lang.reflect.Constructor;

/**
 * Java warns at each start that the Vector API is not final, and no option stops that. So
 * bin/locsme filters its standard error. The tool writes to the real one, which is handed over
 * under another number, so that nothing it says comes after its exit.
 */
final class StandardError {
  private StandardError() {}

  static void takeOver() {
    Integer number = Integer.getInteger("locsme.stderr");
    if (number == null) {
      return;
    }
    try {
      Constructor<FileDescriptor> of = FileDescriptor.class.getDeclaredConstructor(int.class);
      of.setAccessible(true);
      System.setErr(new PrintStream(new FileOutputStream(of.newInstance(number)), true, UTF_8));
    } catch (ReflectiveOperationException e) {
      System.setErr(System.out); // errors must show somewhere
    }
  }
}
