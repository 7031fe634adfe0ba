#!/usr/bin/env python3
"""Checks locsme's work for observatories against ObsPy, which must be installed.

From the project's root, after `./mvnw test-compile` and a first `bin/locsme`:

    stations.py reading    files that ObsPy writes, and the beam as ObsPy reads it
    stations.py seedlink   the tests' server with ObsPy's client, and then with locsme
    stations.py speed      a day beside ObsPy's array_processing, and the memory for ten days
"""
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import obspy
from obspy.clients.seedlink.client.seedlinkconnection import SeedLinkConnection
from obspy.core.inventory import Channel, InstrumentSensitivity, Inventory, Network, Response, Station
from obspy.signal.array_analysis import array_processing
from scipy import signal

ROOT = Path.cwd()
RATE = 20
START = obspy.UTCDateTime(2024, 2, 29, 12, 0, 0, 123456)
METERS = np.array([[-66, -45], [-32, 78], [88, -22], [11, -11]])
PLACES = [(10 + north / 110_607.8, 20 + east / 109_639.4) for east, north in METERS]
GAINS = [1000, -400, 2500, 1000]
ARRAY = {"band_hz": [1, 5], "speed": [280, 500], "sector": {"bearing": [40, 60]}}


def recording(hours):
    """Red noise, and an event of 20 s from the bearing 50 degrees in each half hour."""
    random = np.random.default_rng(1)
    x = signal.lfilter([1], [1, -0.9], random.standard_normal((int(hours * 3600 * RATE), 4)), axis=0)
    ahead = METERS @ [np.sin(np.radians(50)), np.cos(np.radians(50))] / 345
    for start in range(600 * RATE, len(x), 1800 * RATE):
        wave = np.fft.rfft(np.pad(signal.sosfilt(signal.butter(4, [1, 5], "band", fs=RATE, output="sos"), 4 * random.standard_normal(400)), 100))
        x[start - 100:start + 500] += np.fft.irfft(wave[:, None] * np.exp(2j * np.pi * np.outer(np.fft.rfftfreq(600, 1 / RATE), ahead)), axis=0)
    header = {"network": "XX", "channel": "BDF", "sampling_rate": RATE, "starttime": START}
    return obspy.Stream([obspy.Trace(np.rint(gain * (x[:, m] + 50)).astype("i4"), header | {"station": f"S{m}"}) for m, gain in enumerate(GAINS)])


def describe():
    def station(m):
        response = Response(instrument_sensitivity=InstrumentSensitivity(GAINS[m], 1, "PA", "COUNTS"))
        return Station(f"S{m}", *PLACES[m], 0, [Channel("BDF", "", *PLACES[m], 0, 0, sample_rate=RATE, response=response)])

    Inventory([Network("XX", [station(m) for m in range(4)])]).write("stations.xml", "STATIONXML")
    Path("array.yaml").write_text(json.dumps(ARRAY))


def run(source, *more, heap=""):
    """The seconds that it took, its detections and its beam."""
    began = time.monotonic()
    command = [ROOT / "bin/locsme", "run", source, "--stations", "stations.xml", "--array", "array.yaml", "--id", "a", "--out", "out", "--force", *more]
    done = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"LOCSME_JAVA_OPTS": heap})
    assert done.returncode == 0, done.stderr
    rows = [row | {"stream": ""} for row in csv.DictReader(open("out/detections.csv"))]
    return time.monotonic() - began, rows, obspy.read("out/a.mseed")


def reading():
    """Whatever the encoding, the byte order and the order of the records, the results are the same."""
    stream, first = recording(0.5), None
    for encoding, kind in (("STEIM1", "i4"), ("STEIM2", "i4"), ("INT32", "i4"), ("FLOAT32", "f4"), ("FLOAT64", "f8")):
        for order in "<>":
            obspy.Stream([obspy.Trace(trace.data.astype(kind), trace.stats) for trace in stream]).write("a.mseed", "MSEED", encoding=encoding, byteorder=order, reclen=512)
            np.random.default_rng(2).permutation(np.fromfile("a.mseed", "V512")).tofile("a.mseed")
            _, rows, beam = run("a.mseed", "--direct")
            first = first or (rows, beam)
            assert len(rows) == 1 and rows == first[0] and np.array_equal(beam[0].data, first[1][0].data), (encoding, order)
            assert len(beam) == 1 and (beam[0].stats.starttime, beam[0].stats.sampling_rate, len(beam[0])) == (START, RATE, len(stream[0]))
    print("10 forms give one beam and one event, at", rows[0]["start_utc"], "from", rows[0]["bearing_deg"])


def seedlink():
    """The connection breaks after every 200 packets."""
    stream = recording(1)
    stream.write("a.mseed", "MSEED", encoding="STEIM2", reclen=512)
    classes = f"{ROOT}/target/test-classes:{ROOT}/target/classes:{ROOT}/target/lib/*"
    with subprocess.Popen(["java", "-cp", classes, "io.locsme.live.SeedLinkServer", "a.mseed", "200"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        address = f"127.0.0.1:{int(server.stdout.readline())}"
        client, got = SeedLinkConnection(timeout=60), obspy.Stream()
        client.set_sl_address(address)
        client.set_net_timeout(1)
        client.set_net_delay(1)
        for trace in stream:
            client.add_stream("XX", trace.stats.station, "BDF", -1, None)
        while not isinstance(packet := client.collect(), bytes):
            got += packet.get_trace()
        client.disconnect()
        assert [list(trace.data) for trace in got.merge().sort()] == [list(trace.data) for trace in stream]
        print("ObsPy's client got every sample")
        live, files = run(f"seedlink://{address}"), run("a.mseed", "--direct")
    assert live[1] == files[1] and np.array_equal(live[2].merge()[0].data, files[2][0].data)
    print("locsme's beam and its", len(live[1]), "detections are those of the file")


def speed():
    """ObsPy has windows of 10 s that overlap by half, and a grid of slowness in steps of 0.1 s/km."""
    stream = recording(24)
    stream.write("a.mseed", "MSEED", encoding="STEIM2", reclen=4096)
    seconds, rows, _ = run("a.mseed", "--direct")
    for trace, (latitude, longitude), gain in zip(stream, PLACES, GAINS):
        trace.data, trace.stats.coordinates = trace.data / gain, {"latitude": latitude, "longitude": longitude, "elevation": 0}
    began = time.monotonic()
    array_processing(stream, 10, 0.5, -3.6, 3.6, -3.6, 3.6, 0.1, -1e9, -1e9, 1, 5, START, stream[0].stats.endtime, 0)
    theirs = time.monotonic() - began
    print(f"a day: {len(rows)} detections of 48 in {seconds:.1f} s; ObsPy takes {theirs:.0f} s, {theirs / seconds:.0f} times as long")
    for days in (1, 10):
        recording(24 * days).write("a.mseed", "MSEED", encoding="STEIM2", reclen=4096)
        seconds, rows, _ = run("a.mseed", "--direct", heap="-Xmx48m")
        print(f"{days} days in a heap of 48 MB: {len(rows)} detections in {seconds:.0f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        describe()
        {"reading": reading, "seedlink": seedlink, "speed": speed}[sys.argv[1]]()
