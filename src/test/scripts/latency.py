"""Measures the delay from pipe to pipe of 'locsme run - --beam -': latency.py sound|radio [SECONDS].

It writes 10 ms of samples at a time, at their own pace. A sample's delay lasts from its write to the read of its beam.
"""
import os
import subprocess
import sys
import tempfile
import threading
import time

import numpy as np

sound, seconds = sys.argv[1] == "sound", int(sys.argv[2]) if len(sys.argv) > 2 else 40
rate, sensors, parts = (16_000, 4, 1) if sound else (250_000, 5, 2)
size = "radius: 0.032}, unit: meters" if sound else "radius: 0.4}, unit: wavelengths"
step = rate // 100
random = np.random.default_rng(1)
second = (random.normal(size=(rate, 1, parts)) + 0.1 * random.normal(size=(rate, sensors, parts))).astype("<f4")
with tempfile.NamedTemporaryFile("w", suffix=".yaml") as array:
    array.write(f"{{geometry: {{circle: {{sensors: {sensors}, {size}}}, sector: {{azimuth: [0, 20], elevation: [60, 90]}}, sample_rate_hz: {rate}}}")
    array.flush()
    words = ["bin/locsme", "run", "-", "--datatype", "rf32" if sound else "cf32", "--array", array.name, "--beam", "-"]
    run = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)
    next(line for line in run.stderr if line.startswith(b"Ready"))
start = time.monotonic()


def write():
    for k in range(100 * seconds):
        time.sleep(max(0, start + k / 100 - time.monotonic()))
        run.stdin.write(second[k % 100 * step :][:step].tobytes())
    run.stdin.close()


threading.Thread(target=write).start()
delays, read = [], 0
while chunk := os.read(run.stdout.fileno(), 1 << 20):
    read += len(chunk)
    while len(delays) * step * 4 * parts < read:
        delays.append(time.monotonic() - start - len(delays) / 100)
for name, part in ("first 10 s", delays[:1000]), ("later", delays[1000:]):
    print(name, "median %.0f ms, 99 %% %.0f ms, most %.0f ms" % tuple(1e3 * np.percentile(part, [50, 99, 100])))
