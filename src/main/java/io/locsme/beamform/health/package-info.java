/**
 * Finds faults of the receivers in the samples. The job and {@code inspect} use the same checks.
 * Start at {@link io.locsme.beamform.health.ReceiverHealth}.
 */
@NullMarked
package io.locsme.beamform.health;

import org.jspecify.annotations.NullMarked;
