/** Sends captures to Kafka, and writes the output topics to files. Internal. */
@NullMarked
package io.locsme.client;

import org.jspecify.annotations.NullMarked;
