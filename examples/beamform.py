#!/usr/bin/env python3
"""From a NumPy array to a beam inside Python, with no files, Kafka or Flink in between.

    apt install python3-jpype python3-numpy      (or: pip install jpype1 numpy)
    python3 beamform.py locsme.jar capture.npy array.yaml beam.npy

The jar is target/locsme.jar in a checkout. The capture holds complex samples, with a row for each
snapshot and a column for each sensor. Import this file to use the class in your own program.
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
        snapshots = np.ascontiguousarray(snapshots, np.complex64)
        if snapshots.ndim != 2 or snapshots.shape[1] != self.sensors:
            raise ValueError(f"the shape must be (snapshots, {self.sensors}), not {snapshots.shape}")
        pairs = jpype.JArray.of(snapshots.view(np.float32).ravel())
        return np.array(self.java.process(pairs), np.float32).view(np.complex64)

    def sinr_db(self):
        """The estimated SINR of the beam, or None while no source is heard in the sector."""
        value = self.java.estimate().sinrDb()
        return None if value is None else float(value)


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    jar, capture, array_file, output = sys.argv[1:]
    start_java(jar)
    beamformer = Beamformer(Path(array_file).read_text())
    np.save(output, beamformer.process(np.load(capture)))
    print("SINR in dB:", beamformer.sinr_db())
