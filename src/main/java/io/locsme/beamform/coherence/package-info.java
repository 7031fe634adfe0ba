/**
 * Keeps the receivers coherent. It finds sensors whose timing or phase has left that of the others,
 * mends what is certain, and names the sensors to do without. {@link
 * io.locsme.beamform.coherence.CoherentInput} serves the job and {@code inspect}.
 */
@NullMarked
package io.locsme.beamform.coherence;

import org.jspecify.annotations.NullMarked;
