package io.locsme.job;

/** A key and a value for one of the output topics. It is a Flink POJO, hence the public fields. */
public final class OutputRecord {
  public String arrayId = "";
  public byte[] value = new byte[0];

  static OutputRecord of(String arrayId, byte[] value) {
    OutputRecord record = new OutputRecord();
    record.arrayId = arrayId;
    record.value = value;
    return record;
  }
}
