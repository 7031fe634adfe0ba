"""Plays a file of snapshots through a GNU Radio ZeroMQ sink: FILE CHANNELS PORT pub|push plain|tags.

It binds at once, and plays when a line comes on standard input. With tags, the radio is retuned at snapshot 30,000.
"""
import sys

import numpy as np
import pmt
from gnuradio import blocks, gr, zeromq

name, channels, port, kind, tags = sys.argv[1], int(sys.argv[2]), sys.argv[3], sys.argv[4], sys.argv[5] == "tags"
samples = np.fromfile(name, np.complex64).reshape(-1, channels)


def tag(offset, key, value):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), value, pmt.intern("radio")))


marks = [
    tag(0, "rx_time", pmt.make_tuple(pmt.from_uint64(1_800_000_000), pmt.from_double(0.25))),
    tag(0, "rx_rate", pmt.from_double(1e5)),
    tag(0, "rx_freq", pmt.from_double(433e6)),
    tag(77, "notes", pmt.to_pmt({"a": [1, 2.5, 1j, True, None], "b": np.arange(3, dtype=np.complex64), "c": 1 << 40})),
    tag(30_000, "rx_freq", pmt.from_double(434e6)),
]
graph = gr.top_block()
merge = blocks.streams_to_vector(gr.sizeof_gr_complex, channels)
for m in range(channels):
    graph.connect(blocks.vector_source_c(samples[:, m].tolist(), False, 1, marks if m == 0 else []), (merge, m))
sink = (zeromq.pub_sink if kind == "pub" else zeromq.push_sink)(
    gr.sizeof_gr_complex, channels, f"tcp://127.0.0.1:{port}", 100, tags, -1
)
graph.connect(merge, blocks.throttle(gr.sizeof_gr_complex * channels, 1e5), sink)
sys.stdin.readline()
graph.run()
sys.stdin.readline()
