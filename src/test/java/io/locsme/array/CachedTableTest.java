package io.locsme.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CachedTableTest {
  @Test
  void tablesBeyondTheBoundAreDroppedAndMadeAgain() {
    long bytes = CachedTable.MOST_BYTES / 10;
    List<CachedTable<Object>> tables = Stream.generate(CachedTable::new).limit(30).toList();
    tables.forEach(table -> table.get(Object::new, made -> bytes));
    await()
        .until(
            () -> {
              System.gc();
              return tables.stream().filter(table -> table.ifPresent() != null).count() <= 10;
            });
    assertThat(tables).anyMatch(table -> table.ifPresent() != null);
    assertThat(tables).allMatch(table -> table.get(Object::new, made -> 1) != null);
  }
}
