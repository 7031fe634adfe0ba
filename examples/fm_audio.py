#!/usr/bin/env python3
"""Demodulates the beam of an FM broadcast station to a mono WAV file.

    python3 fm_audio.py out/fm.tx3.sigmf-meta station.wav

It needs NumPy, and holds the whole beam in memory.
"""
import json
import sys
import wave
from pathlib import Path

import numpy as np

AUDIO_RATE, HIGHEST_HZ, DEVIATION = 48_000, 15e3, 75e3
EMPHASIS_SECONDS = 50e-6  # 75e-6 in the Americas and South Korea


def demodulate(beam, rate):
    """The sound is the beam's frequency: the turn of its phase from one sample to the next."""
    swing = np.angle(beam[1:] * beam[:-1].conj()) * rate / (2 * np.pi * DEVIATION)
    hertz = np.fft.rfftfreq(len(swing), 1 / rate)
    heard = (hertz > 20) & (hertz < HIGHEST_HZ)
    spectrum = np.fft.rfft(swing) * heard / (1 + 2j * np.pi * hertz * EMPHASIS_SECONDS)
    length = round(len(swing) * AUDIO_RATE / rate)
    return np.fft.irfft(spectrum, length) * length / len(swing)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    beam_file = Path(sys.argv[1])
    meta = json.loads(beam_file.with_suffix(".sigmf-meta").read_text())
    sound = demodulate(np.fromfile(beam_file.with_suffix(".sigmf-data"), "<c8"), meta["global"]["core:sample_rate"])
    with wave.open(sys.argv[2], "wb") as file:
        file.setparams((1, 2, AUDIO_RATE, 0, "NONE", ""))
        file.writeframes(np.rint(30_000 * np.clip(sound, -1, 1)).astype("<i2").tobytes())
