package io.locsme.kafka;

/** Where a record lies in Kafka. */
public record Origin(String topic, int partition, long offset) {}
