/** Saves and loads what a beamformer has learnt. Internal. */
@NullMarked
package io.locsme.beamform.state;

import org.jspecify.annotations.NullMarked;
