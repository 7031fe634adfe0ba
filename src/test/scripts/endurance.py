"""Feeds 'locsme run kraken://' for a long time, and prints its memory and disk: endurance.py RATE SECONDS.

The server makes a frame each 0.44 s, as Heimdall does, and drops those that are not fetched in time. Each 100th is calibration.
"""
import contextlib
import pathlib
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time

import numpy as np

rate, seconds, period = int(sys.argv[1]), int(sys.argv[2]), 0.44
length = int(rate * period)
random = np.random.default_rng(1)
waves = np.exp(2j * np.pi * 0.29 * np.cos(np.radians([30, 150]) + 2 * np.pi / 5 * np.arange(5)[:, None])) * [3, 30]
noise = (random.normal(size=(7, length)) + 1j * random.normal(size=(7, length))) * 1e-3
payload = (waves @ noise[:2] + noise[2:]).astype("<c8").tobytes()
listener = socket.create_server(("127.0.0.1", 0))


def serve():
    client, start, number = listener.accept()[0], time.time(), -1
    with contextlib.suppress(OSError):
        while client.recv(64) in (b"streaming", b"IQDownload"):
            number = max(number + 1, int((time.time() - start) / period) - 1)
            time.sleep(max(0, start + number * period - time.time()))
            header = bytearray(1024)
            struct.pack_into("<II20xI8xQQQI4xQ4xI12xI", header, 0, 0x2BF7B95A, 3 * (number % 100 == 99), 5,
                             433_920_000, rate, rate, length, int(1e3 * time.time()), number, 32)
            struct.pack_into("<II776xI", header, 236, 1, 1, 7)
            client.sendall(header + payload)


def disk(folder):
    return int(subprocess.run(["du", "-sk", folder], capture_output=True).stdout.split()[0]) / 1024


threading.Thread(target=serve, daemon=True).start()
with tempfile.TemporaryDirectory() as folder:
    source = f"kraken://127.0.0.1:{listener.getsockname()[1]}"
    array = pathlib.Path(folder, "array.yaml")  # the whole band, which gives the largest beam
    array.write_text("{geometry: {circle: {sensors: 5, radius: 20 cm, clockwise: true}}, sector: {azimuth: [20, 40]}}")
    words = ["bin/locsme", "run", source, "--array", array, "--beam", "-", "--watch"]
    run = subprocess.Popen(["env", "TMPDIR=" + folder, *words], stdout=subprocess.DEVNULL)
    for tenth in range(1, 11):
        sizes = [time.sleep(1) or disk(folder) for _ in range(seconds // 10)]
        resident = int(pathlib.Path(f"/proc/{run.pid}/statm").read_text().split()[1]) / 256
        print(f"{tenth * seconds // 10:4} s: {resident:.0f} MiB resident, at most {max(sizes):.0f} MiB on disk", flush=True)
    run.terminate()
    print("exit code", run.wait())
