/**
 * Turns what is heard into detections: stretches of one source's activity. Sound starts at {@link
 * io.locsme.beamform.detection.SoundDetector}, and radio at {@link
 * io.locsme.beamform.detection.RadioDetector}. Both hand their measurements to a {@link
 * io.locsme.beamform.detection.DetectionLog}. Positions count the band's snapshots.
 */
@NullMarked
package io.locsme.beamform.detection;

import org.jspecify.annotations.NullMarked;
