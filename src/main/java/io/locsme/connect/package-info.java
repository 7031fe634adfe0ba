/** Flink's Kafka source and sink, with what the job needs added. Internal. */
@NullMarked
package io.locsme.connect;

import org.jspecify.annotations.NullMarked;
