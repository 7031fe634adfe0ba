/** The STFT, the search for sources, and the talker. Internal. */
@NullMarked
package io.locsme.beamform.search;

import org.jspecify.annotations.NullMarked;
