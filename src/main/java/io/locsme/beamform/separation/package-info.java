/**
 * Separation of sources by what they send. Start at {@link
 * io.locsme.beamform.separation.SourceSeparation} for one band, and at {@link
 * io.locsme.beamform.separation.VectorExtraction} for the bins of sound.
 */
@NullMarked
package io.locsme.beamform.separation;

import org.jspecify.annotations.NullMarked;
