#!/usr/bin/env python3
"""Writes the beam of an array's first retained stream to standard output, until it ends.

    protoc -I src/main/proto/locsme/v1 --python_out=examples locsme.proto
    examples/consumer.py roof-1 > beam.cf32

Gaps are filled with zeros. The SINR, warnings and rejects go to standard error.
"""
import argparse
import json
import sys
import uuid
from typing import Any, Iterator, Optional

from confluent_kafka import Consumer, Message

from locsme_pb2 import CF32, BeamBlock

ZEROS_AT_ONCE = 1 << 16


def records(brokers: str, topics: list[str], key: bytes) -> Iterator[Message]:
    consumer = Consumer({
        "bootstrap.servers": brokers,
        "group.id": f"locsme-example-{uuid.uuid4()}",
        "enable.auto.commit": False,
        "auto.offset.reset": "earliest",
        "isolation.level": "read_committed",  # or a failure may take records back
    })
    consumer.subscribe(topics)
    try:
        while True:
            record = consumer.poll(1)
            if record is not None and record.error():
                sys.exit(f"Kafka cannot be read ({record.error().str()}); check the topic prefix")
            if record is not None and record.key() == key:
                yield record
    finally:
        consumer.close()


class BeamWriter:
    """Writes one stream, and drops the repeats that at-least-once delivery may bring."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.stream: Optional[str] = None
        self.decimation = 0
        self.next = 0
        self.ended = False

    def add(self, block: BeamBlock) -> None:
        if block.beam != self.name:
            return
        first = block.index // max(1, block.decimation)  # the index counts snapshots, and a channel has fewer samples
        if self.stream is None:
            self.stream, self.decimation, self.next = block.stream, block.decimation, first
        if block.stream != self.stream:
            return
        if block.samples and block.decimation != self.decimation:
            sys.exit("the beam has changed its rate, since its channel has another width")
        width = 8 if block.format == CF32 else 4
        while self.next < first:
            count = min(ZEROS_AT_ONCE, first - self.next)
            sys.stdout.buffer.write(bytes(count * width))
            self.next += count
        new = block.samples[(self.next - first) * width:]
        sys.stdout.buffer.write(new)
        sys.stdout.buffer.flush()
        self.next += len(new) // width
        self.ended |= block.end


def show(status: dict[str, Any]) -> None:
    sinr = "unknown" if status["sinr_db"] is None else f"{status['sinr_db']:.1f} dB"
    warnings = [warning["message"] for warning in status["warnings"]]
    print(f"snapshot {status['index']}: SINR {sinr}", *warnings, sep="  ", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("id", help="the array's id")
    parser.add_argument("--beam", default="", help="its name, if the array has several")
    parser.add_argument("--brokers", default="localhost:9092")
    parser.add_argument("--topic-prefix", default="locsme")
    options = parser.parse_args()

    topics = [f"{options.topic_prefix}.{role}" for role in ("beams", "status", "rejects")]
    beam, reported = BeamWriter(options.beam), set()
    for record in records(options.brokers, topics, options.id.encode()):
        if record.topic() == topics[0]:
            beam.add(BeamBlock.FromString(record.value()))
        elif record.topic() == topics[1]:
            status = json.loads(record.value())
            if status.get("beam", "") != options.beam:
                continue
            show(status)
            if status["end"]:
                reported.add(status["stream"])
        else:
            print("rejected:", json.loads(record.value())["reason"], file=sys.stderr)
        if beam.ended and beam.stream in reported:
            return


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
