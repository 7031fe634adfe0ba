package io.locsme.job;

/** Where a record lies in Kafka. */
record Origin(String topic, int partition, long offset) {}
