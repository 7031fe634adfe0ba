/**
 * Sends captures and live sources to Kafka, and writes the output topics to files and pipes.
 * Internal.
 */
@NullMarked
package io.locsme.client;

import org.jspecify.annotations.NullMarked;
