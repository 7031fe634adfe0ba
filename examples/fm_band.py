#!/usr/bin/env python3
"""Makes a recording of the FM band to try locsme on: seven stations, two of them on one channel.

    python3 fm_band.py [SECONDS]

It writes fm.sigmf-data, fm.sigmf-meta and fm.yaml, the array file. Five antennas stand on a
circle, and the receiver takes 2.4 MHz about 98 MHz. Each station plays a tune of its own.
"""
import json
import sys
from pathlib import Path

import numpy as np

RATE, TUNING, RADIUS, ANTENNAS = 2_400_000, 98e6, 0.9, 5
DEVIATION, EMPHASIS_SECONDS = 75e3, 50e-6
NOISE_COUNTS, BLOCK = 30, 1 << 16

# Frequency in Hz, azimuth in degrees, SNR in dB within 200 kHz, and the pitch of the lowest note in Hz.
# The two stations on one channel differ a little in frequency, as real oscillators do.
STATIONS = [
    (97.1e6, -150, 35, 196), (97.4e6, 75, 22, 247), (97.7e6, 20, 25, 440), (97.700137e6, 130, 45, 262),
    (98.2e6, -60, 50, 330), (98.5e6, 170, 18, 392), (98.9e6, -10, 30, 294),
]


def tune(pitch, seconds, random):
    """Eight notes a second of a major chord, with overtones and a little hiss, as a transmitter emphasises them."""
    time = np.arange(round(seconds * RATE)) / RATE
    notes = pitch * random.choice([1, 5 / 4, 3 / 2, 2], int(8 * seconds) + 1)
    phase = 2 * np.pi * np.cumsum(notes[(8 * time).astype(int)]) / RATE
    sound = sum(np.sin(k * phase) / k**2 for k in range(1, 5))
    coarse = np.arange(0, seconds + 1e-3, 1e-4)
    sound += 0.03 * np.interp(time, coarse, random.standard_normal(len(coarse)))
    sound += EMPHASIS_SECONDS * RATE * np.gradient(sound)
    return sound / np.abs(sound).max()


def main(seconds):
    random = np.random.default_rng(1)
    places = 2 * np.pi * np.arange(ANTENNAS) / ANTENNAS
    # Real receivers differ a little in gain and phase, and the array file does not know how.
    errors = 1 + 0.05 * (random.standard_normal(ANTENNAS) + 1j * random.standard_normal(ANTENNAS))
    signals, vectors = [], []
    for frequency, azimuth, snr_db, pitch in STATIONS:
        turns = np.cumsum(frequency - TUNING + DEVIATION * tune(pitch, seconds, random)) / RATE
        signals.append(np.exp(2j * np.pi * turns).astype(np.complex64))
        wave = np.exp(2j * np.pi * frequency / 299_792_458 * RADIUS * np.cos(np.radians(azimuth) - places))
        vectors.append(np.sqrt(2 * 10 ** (snr_db / 10) * 200e3 / RATE) * errors * wave)
    with open("fm.sigmf-data", "wb") as file:
        for first in range(0, len(signals[0]), BLOCK):
            pairs = (np.stack([signal[first:first + BLOCK] for signal in signals], 1) @ np.array(vectors)).view(float)
            np.rint(NOISE_COUNTS * (pairs + random.standard_normal(pairs.shape))).astype("<i2").tofile(file)
    Path("fm.sigmf-meta").write_text(json.dumps({
        "global": {"core:datatype": "ci16_le", "core:num_channels": ANTENNAS, "core:sample_rate": RATE, "core:version": "1.2.0"},
        "captures": [{"core:sample_start": 0, "core:frequency": TUNING}],
        "annotations": [],
    }, indent=2))
    Path("fm.yaml").write_text(f"geometry:\n  circle: {{sensors: {ANTENNAS}, radius: {RADIUS}}}\n  unit: meters\n")


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 2)
