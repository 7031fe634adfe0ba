/**
 * Finds the directions of wideband sources. Start at {@link
 * io.locsme.beamform.search.WidebandSearch}. Time counts in <em>steps</em> of half a frame.
 */
@NullMarked
package io.locsme.beamform.search;

import org.jspecify.annotations.NullMarked;
