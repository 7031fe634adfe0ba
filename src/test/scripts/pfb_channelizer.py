#!/usr/bin/python3
"""Times GNU Radio's polyphase channelizer on the work of locsme's "bank_64": 5 antennas, 64 sub-bands.

    taskset -c 0 /usr/bin/python3 pfb_channelizer.py

It needs Debian's gnuradio. Like locsme's bank, this one has one tap in each branch and is oversampled four times.
"""
import statistics
import time

from gnuradio import blocks, fft, gr
from gnuradio.filter import pfb

ANTENNAS, SUBBANDS, OVERSAMPLING, SNAPSHOTS, ROUNDS = 5, 64, 4, 1 << 21, 5


def rate():
    flow = gr.top_block()
    taps = fft.window.kaiser(SUBBANDS, 9)
    bank = pfb.channelizer_ccf(SUBBANDS, taps, OVERSAMPLING)
    flow.connect(blocks.null_source(gr.sizeof_gr_complex), blocks.head(gr.sizeof_gr_complex, ANTENNAS * SNAPSHOTS), bank)
    sink = blocks.null_sink(gr.sizeof_gr_complex)
    for subband in range(SUBBANDS):
        flow.connect((bank, subband), (sink, subband))
    start = time.perf_counter()
    flow.run()
    return SNAPSHOTS / (time.perf_counter() - start)


print(f"{statistics.median(rate() for _ in range(ROUNDS)):.0f} snapshots a second")
