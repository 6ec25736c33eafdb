"""Runs a local Kafka broker until it is interrupted, or one of Kafka's own tools."""

import argparse
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

from infra.kafka.broker import Broker, CannotRun, jars, java


def serve(folder: Path, port: int) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), Broker(folder, port) as broker:
        print(f"Kafka is ready: --log kafka://{broker.address}/curbside", flush=True)
        if broker.process is not None and broker.process.wait():
            raise CannotRun(f"Kafka has stopped; see {broker.output}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m infra.kafka", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    start = commands.add_parser("start", help="run a broker on loopback")
    start.add_argument("folder", type=Path, help="where it keeps its data")
    start.add_argument("--port", type=int, default=9092, help="0 for any free port")
    commands.add_parser("fetch", help="fetch the jars, and print their folder")
    tool = commands.add_parser("tool", help="run one of Kafka's tools")
    tool.add_argument("class_name", help="such as org.apache.kafka.tools.TopicCommand")
    tool.add_argument("args", nargs=argparse.REMAINDER)
    options = parser.parse_args()
    try:
        if options.command == "start":
            serve(options.folder, options.port)
        elif options.command == "fetch":
            print(jars())
        else:
            os.execvp("java", java(options.class_name, *options.args))
    except (CannotRun, OSError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
