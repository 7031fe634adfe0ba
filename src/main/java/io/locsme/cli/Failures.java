package io.locsme.cli;

import io.locsme.array.BadInputException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** The captures of a batch that could not be done. The command goes on with the others. */
final class Failures {
  private final Set<String> told = new HashSet<>();
  private int count;
  private Consumer<String> listener = message -> {};

  /** Besides the terminal. */
  synchronized void alsoTell(Consumer<String> another) {
    listener = another;
  }

  /** The results for those that do not fail. If all fail, this throws the first failure. */
  <T, R> List<R> each(List<T> items, Function<T, R> work) {
    List<R> results = new ArrayList<>();
    List<BadInputException> failed = new ArrayList<>();
    for (T item : items) {
      try {
        results.add(work.apply(item));
      } catch (BadInputException e) {
        failed.add(e);
      }
    }
    if (results.isEmpty() && !failed.isEmpty()) {
      throw failed.get(0);
    }
    failed.forEach(this::add);
    return results;
  }

  synchronized void add(BadInputException failure) {
    count++;
    if (told.add(failure.getMessage())) { // a faulty array file fails every capture alike
      Terminal.error(failure.getMessage());
      listener.accept(failure.getMessage());
    }
  }

  synchronized int count() {
    return count;
  }

  /** For the end of the command, where the errors may have scrolled away. */
  int exitCode() {
    if (count() > 0) {
      Terminal.error(
          (count() == 1 ? "1 capture" : count() + " captures") + " could not be done; see above");
    }
    return count() > 0 ? Main.BAD_INPUT : 0;
  }
}
