/** Kafka's settings, and what is asked of a broker outside Flink. Internal. */
@NullMarked
package io.locsme.kafka;

import org.jspecify.annotations.NullMarked;
