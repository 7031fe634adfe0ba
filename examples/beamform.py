#!/usr/bin/env python3
"""From a NumPy array to a beam inside Python, with no files, Kafka or Flink in between.

    apt install python3-jpype python3-numpy      (or: pip install jpype1 numpy)
    python3 beamform.py locsme.jar capture.npy array.yaml beam.npy

The jar is target/locsme.jar in a checkout. The capture holds complex samples, with a row for each
snapshot and a column for each sensor. Import this file to use its classes in your own program.
"""
import sys
from pathlib import Path

import jpype
import numpy as np


def start_java(jar):
    """Call this once in a process."""
    # Debian's build of JPype does not find its own jar.
    own = ["/usr/share/java/org.jpype.jar"] if jpype.__file__.startswith("/usr/lib/python3/") else []
    jpype.startJVM("--add-modules=jdk.incubator.vector", classpath=[str(jar), *own])


def to_java(snapshots, columns):
    snapshots = np.ascontiguousarray(snapshots, np.complex64)
    if snapshots.ndim != 2 or snapshots.shape[1] != columns:
        raise ValueError(f"the shape must be (snapshots, {columns}), not {snapshots.shape}")
    return jpype.JArray.of(snapshots.view(np.float32).ravel())


def from_java(pairs):
    return np.array(pairs, np.float32).view(np.complex64)


class Beamformer:
    """The default algorithm for one narrowband array. It keeps learning from one call to the next."""

    def __init__(self, array_file_text, frequency_hz=0.0):
        """The frequency is needed if the geometry is in meters and the text states none."""
        locsme = jpype.JPackage("io").locsme
        manifold = locsme.array.ArraySpec.parse(array_file_text).manifold(float(frequency_hz))
        self.sensors = manifold.sensors()
        self.java = locsme.beamform.Beamformer(manifold, locsme.beamform.Algorithm.LOCSME_SG)

    def process(self, snapshots):
        """Takes an array of shape (snapshots, sensors), and returns one beam sample for each snapshot."""
        return from_java(self.java.process(to_java(snapshots, self.sensors)))

    def sinr_db(self):
        """The estimated SINR of the beam, or None while no source is heard in the sector."""
        value = self.java.estimate().sinrDb()
        return None if value is None else float(value)


class RadioBeamformer:
    """All beams of an array file, with their channels and sub-bands. The Java object has the estimates."""

    def __init__(self, array_file_text, channels, sample_rate_hz=0.0, frequency_hz=0.0):
        self.channels = channels
        self.java = jpype.JPackage("io").locsme.beamform.RadioBeamformer(
            array_file_text, channels, float(sample_rate_hz), float(frequency_hz))

    def process(self, snapshots):
        """Takes an array of shape (snapshots, channels), and returns each beam's next samples by its name."""
        return {str(name): from_java(beam) for name, beam in self.java.process(to_java(snapshots, self.channels)).items()}

    def flush(self):
        """What the filters still hold at the end."""
        return {str(name): from_java(beam) for name, beam in self.java.flush().items()}


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    jar, capture, array_file, output = sys.argv[1:]
    start_java(jar)
    beamformer = Beamformer(Path(array_file).read_text())
    np.save(output, beamformer.process(np.load(capture)))
    print("SINR in dB:", beamformer.sinr_db())
