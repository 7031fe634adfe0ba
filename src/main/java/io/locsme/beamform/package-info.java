/**
 * The beamformers, as a plain library. {@link io.locsme.beamform.Beamformer} is its public face.
 * {@link io.locsme.beamform.StreamProcessor} wires the stages for the job. Each package below this
 * one is internal, and uses only those that docs/internals/architecture.md lists before it.
 */
@NullMarked
package io.locsme.beamform;

import org.jspecify.annotations.NullMarked;
