/** Sources and samples to weights: the default, the paper's, and baselines. Internal. */
@NullMarked
package io.locsme.beamform.weights;

import org.jspecify.annotations.NullMarked;
