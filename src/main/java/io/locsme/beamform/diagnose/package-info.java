/** Sources and weights to the blind SINR and the warnings. Internal. */
@NullMarked
package io.locsme.beamform.diagnose;

import org.jspecify.annotations.NullMarked;
