/**
 * Turns a stream's state records into bytes, and back. The readers of older formats are here, and
 * nowhere else.
 */
@NullMarked
package io.locsme.beamform.state;

import org.jspecify.annotations.NullMarked;
