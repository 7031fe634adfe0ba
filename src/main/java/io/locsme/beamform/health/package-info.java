/** Snapshots to the faults of the receivers, for radio and sound alike. Internal. */
@NullMarked
package io.locsme.beamform.health;

import org.jspecify.annotations.NullMarked;
