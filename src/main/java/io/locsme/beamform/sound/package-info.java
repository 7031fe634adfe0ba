/** The talker's direction and power, from all frequency bins. Internal. */
@NullMarked
package io.locsme.beamform.sound;

import org.jspecify.annotations.NullMarked;
