/**
 * Joins the packages before it into the two stages that turn frames into beams: one for a single
 * band, and one for many bins.
 */
@NullMarked
package io.locsme.beamform.stages;

import org.jspecify.annotations.NullMarked;
