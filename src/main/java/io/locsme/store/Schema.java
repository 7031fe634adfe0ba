package io.locsme.store;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import java.io.IOException;
import java.io.InputStream;

/** The messages of src/main/schema/state.proto, which the build compiles into a resource. */
public final class Schema {
  private static final FileDescriptor FILE = load();

  private Schema() {}

  public static Descriptor message(String name) {
    return requireNonNull(FILE.findMessageTypeByName(name), name);
  }

  private static FileDescriptor load() {
    try (InputStream in = requireNonNull(Schema.class.getResourceAsStream("state.desc"))) {
      return FileDescriptor.buildFrom(
          FileDescriptorSet.parseFrom(in).getFile(0), new FileDescriptor[0]);
    } catch (IOException | DescriptorValidationException e) {
      throw new IllegalStateException("the jar is damaged", e);
    }
  }
}
