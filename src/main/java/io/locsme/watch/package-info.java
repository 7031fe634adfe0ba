/** The live page and the metrics of all arrays on a Kafka. Internal. */
@NullMarked
package io.locsme.watch;

import org.jspecify.annotations.NullMarked;
