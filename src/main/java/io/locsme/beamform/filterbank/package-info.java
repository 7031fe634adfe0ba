/**
 * Splits samples into frequency bands, and joins a beam's bands into samples again. It knows
 * nothing of arrays.
 */
@NullMarked
package io.locsme.beamform.filterbank;

import org.jspecify.annotations.NullMarked;
