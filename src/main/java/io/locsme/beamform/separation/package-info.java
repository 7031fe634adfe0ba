/**
 * Weights for the bins of a wideband beam, which separate the wanted source by what it sends. Start
 * at {@link io.locsme.beamform.separation.VectorExtraction}.
 */
@NullMarked
package io.locsme.beamform.separation;

import org.jspecify.annotations.NullMarked;
