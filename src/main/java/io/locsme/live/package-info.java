/** Samples from a receiver, as they come. Internal. */
@NullMarked
package io.locsme.live;

import org.jspecify.annotations.NullMarked;
