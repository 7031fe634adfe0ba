/** Corrects what is known of the receivers, ahead of the beamformer. */
@NullMarked
package io.locsme.beamform.condition;

import org.jspecify.annotations.NullMarked;
