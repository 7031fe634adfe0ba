package io.locsme.beamform;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.locsme.beamform.state.StateFiles;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;

/** Takes processors through their stored form. */
public final class Saved {
  private Saved() {}

  public static byte[] bytes(StreamProcessor processor) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    assertThatCode(() -> StateFiles.write(processor.state(), new DataOutputStream(bytes)))
        .doesNotThrowAnyException();
    return bytes.toByteArray();
  }

  public static StreamProcessor restored(ArrayModel model, byte[] bytes) throws IOException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
    StreamProcessor processor =
        StreamProcessor.restored(model, StateFiles.read(in, model.stream()));
    assertThat(in.available()).isZero();
    return processor;
  }

  public static StreamProcessor again(ArrayModel model, StreamProcessor processor)
      throws IOException {
    return restored(model, bytes(processor));
  }
}
