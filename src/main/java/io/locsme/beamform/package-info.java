/** The algorithms and the blind SINR estimate, as a plain library. */
@NullMarked
package io.locsme.beamform;

import org.jspecify.annotations.NullMarked;
