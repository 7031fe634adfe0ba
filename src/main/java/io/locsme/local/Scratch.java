package io.locsme.local;

import io.locsme.array.BadInputException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A temporary folder, made on first use and removed on closing. */
public final class Scratch implements Supplier<Path>, AutoCloseable {
  private @Nullable Path folder;

  @Override
  public synchronized Path get() {
    try {
      if (folder == null) {
        folder = Files.createTempDirectory("locsme-");
      }
      return folder;
    } catch (IOException e) {
      throw new BadInputException(
          "no temporary folder can be made in "
              + System.getProperty("java.io.tmpdir")
              + "; set TMPDIR to a writable one",
          e);
    }
  }

  @Override
  public synchronized void close() {
    // A thread that is still stopping may add a file while the folder is emptied.
    for (int attempt = 0; attempt < 5 && folder != null && Files.exists(folder); attempt++) {
      try {
        delete(folder.toFile());
      } catch (OutOfMemoryError e) {
        // Other threads took the memory. The next attempt goes on where this one stopped.
      }
    }
  }

  /** With classes that are loaded already, since the heap may be full. */
  private static void delete(File file) {
    File[] children = Files.isSymbolicLink(file.toPath()) ? null : file.listFiles();
    for (int i = 0; children != null && i < children.length; i++) {
      delete(children[i]);
    }
    file.delete();
  }
}
