/**
 * The algorithms that choose a narrowband beam's weights. Start at {@link
 * io.locsme.beamform.weights.LocsmeSg}. Numbers in parentheses are those of the equations in Ruan
 * and de Lamare's paper, which docs/internals/algorithms.md cites.
 */
@NullMarked
package io.locsme.beamform.weights;

import org.jspecify.annotations.NullMarked;
