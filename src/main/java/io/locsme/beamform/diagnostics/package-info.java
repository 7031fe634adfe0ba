/** Sources and weights to the blind SINR and the warnings. Internal. */
@NullMarked
package io.locsme.beamform.diagnostics;

import org.jspecify.annotations.NullMarked;
