/**
 * What a status says of a beam: its estimated SINR, its warnings and its curves. Nothing here acts
 * on a beam.
 */
@NullMarked
package io.locsme.beamform.diagnostics;

import org.jspecify.annotations.NullMarked;
