#!/usr/bin/env python3
"""Sends complex float32 samples from standard input to locsme, as one stream.

    protoc -I src/main/proto/locsme/v1 --python_out=examples locsme.proto
    receiver | examples/producer.py roof-1 --array array.yaml --channels 12

The input is snapshot after snapshot, as x.astype("<c8").tobytes() gives for a NumPy
array of snapshots × sensors.
"""
import argparse
import sys
import time
import uuid
from pathlib import Path
from typing import BinaryIO, Iterator, Optional

from confluent_kafka import KafkaError, Message, Producer

from locsme_pb2 import CF32, SnapshotBlock

BLOCK_BYTES = 1 << 16
SAMPLE_BYTES = 8

# Retention deletes the start of a stream. A job that joins late waits 10 s for a repeat.
CONFIG_EVERY_SECONDS = 3
CONFIG_EVERY_BLOCKS = 16


def blocks(source: BinaryIO, channels: int, config: str) -> Iterator[SnapshotBlock]:
    stream = str(uuid.uuid4())  # a new name for each start, since the index starts from 0
    width = SAMPLE_BYTES * channels
    index, number, config_due = 0, 0, 0.0
    while samples := source.read(max(1, BLOCK_BYTES // width) * width):
        count, rest = divmod(len(samples), width)
        if rest:
            print(f"the last {rest} bytes are no whole snapshot; check --channels", file=sys.stderr)
        block = SnapshotBlock(stream=stream, index=index, format=CF32, channels=channels,
                              samples=samples[:count * width])
        if number % CONFIG_EVERY_BLOCKS == 0 or time.monotonic() >= config_due:
            block.config = config
            config_due = time.monotonic() + CONFIG_EVERY_SECONDS
        if count:
            yield block
        index += count
        number += 1
    yield SnapshotBlock(stream=stream, index=index, end=True)


def stop_on_failure(error: Optional[KafkaError], _: Message) -> None:
    if error:
        sys.exit(f"Kafka did not take a block ({error.str()}); check the broker and the topic")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("id", help="the array's id")
    parser.add_argument("--array", type=Path, required=True, help="the array file, in UTF-8")
    parser.add_argument("--channels", type=int, required=True)
    parser.add_argument("--brokers", default="localhost:9092")
    parser.add_argument("--topic-prefix", default="locsme")
    options = parser.parse_args()
    if options.channels < 1:
        parser.error("--channels must be 1 or more")
    try:
        config = options.array.read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        parser.error(f"{options.array} cannot be read as UTF-8 text: {error}")

    producer = Producer({"bootstrap.servers": options.brokers, "enable.idempotence": True,
                         "message.timeout.ms": 120_000, "queue.buffering.max.kbytes": 65_536})
    for block in blocks(sys.stdin.buffer, options.channels, config):
        while True:
            try:
                producer.produce(f"{options.topic_prefix}.snapshots", block.SerializeToString(),
                                 key=options.id.encode(), on_delivery=stop_on_failure)
                break
            except BufferError:  # the broker is behind
                producer.poll(0.1)
        producer.poll(0)
    producer.flush()


if __name__ == "__main__":
    main()
