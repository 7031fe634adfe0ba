/** A real broker and a real Flink on this machine's loopback. Internal. */
@NullMarked
package io.locsme.local;

import org.jspecify.annotations.NullMarked;
