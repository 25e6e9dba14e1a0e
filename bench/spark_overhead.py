#!/usr/bin/env python3
"""What Spark adds to a job, and the size from which a cluster of twice the cores is faster."""
import argparse
import os
import statistics
import tempfile
import time
from pathlib import Path

import standalone
from standalone import Cluster, start

FEW_LOGS, MANY_LOGS = 10, 4010
TINY_NETWORK = """
topology: {type: line, nodes: 3}
demand: {documents: 5, rate: 10, duration: 1s}
evolution: {scenarios: %d, finalScenarios: 1, maxNodes: 20}
"""


def seconds(folder: Path, command: list[str], pin: bool = False) -> tuple[float, str]:
    begin = time.perf_counter()
    output = start(folder, command, pin=pin).finish()
    return time.perf_counter() - begin, output


def both(
    folder: Path, cluster: Cluster, command: list[str], runs: int, pin: bool = False
) -> tuple[float, float]:
    """Median seconds without and with Spark. They take turns, and must print the same."""
    local, spark = [], []
    for _ in range(runs):
        local.append(seconds(folder, command, pin))
        spark.append(seconds(folder, [*command, "--spark", cluster.url]))
        if local[-1][1] != spark[-1][1]:
            raise SystemExit(f"the results of {command[:2]} differ")
    return statistics.median(s for s, _ in local), statistics.median(s for s, _ in spark)


def linked(folder: Path, log: Path, count: int) -> str:
    """A folder with that many names for one log."""
    links = folder / f"{log.stem}-{count}"
    links.mkdir()
    for i in range(count):
        os.link(log, links / str(i))
    return links.name


def sweep_overhead(folder: Path, cluster: Cluster, runs: int) -> None:
    extra = []
    for count in (FEW_LOGS, MANY_LOGS):
        command = ["sweep", linked(folder, folder / "one.tr", count), "--policy=lru", "--size=1K"]
        local, spark = both(folder, cluster, command, runs)
        print(f"sweep of {count} one-line logs: {local:.1f} s, on Spark {spark:.1f} s")
        extra.append(spark - local)
    task = (extra[1] - extra[0]) / (MANY_LOGS - FEW_LOGS)
    print(f"  start {extra[0] - FEW_LOGS * task:.1f} s; each log {1000 * task:.1f} ms")


def evolve_overhead(folder: Path, cluster: Cluster, runs: int) -> None:
    """More scenarios add tasks, and more generations of a tiny population add batches."""
    measured = []
    for scenarios, population, generations in ((1, 6, 5), (60, 60, 5), (1, 6, 605)):
        (folder / "tiny.yaml").write_text(TINY_NETWORK % scenarios)
        command = ["evolve", "tiny.yaml", f"--population={population}"]
        command.append(f"--generations={generations}")
        record = folder / f"events-{len(measured)}"
        start(folder, [*command, "--spark", cluster.url], standalone.recording(record)).finish()
        tasks, batches = (len(standalone.events(record, kind)) for kind in ("TaskEnd", "JobEnd"))
        local, spark = both(folder, cluster, command, runs)
        print(f"evolve, {tasks} trials in {batches} batches: {local:.1f} s, on Spark {spark:.1f} s")
        measured.append((tasks, batches, spark - local))
    (t1, b1, s1), (t2, b2, s2) = (
        [value - base for value, base in zip(row, measured[0])] for row in measured[1:]
    )
    task, batch = (
        (s1 * b2 - s2 * b1) / (t1 * b2 - t2 * b1),
        (t1 * s2 - t2 * s1) / (t1 * b2 - t2 * b1),
    )
    print(f"  each trial {1000 * task:.1f} ms; each batch {1000 * batch:.0f} ms")


def break_even(folder: Path, cluster: Cluster, runs: int) -> None:
    log = folder / "real.oracleGeneral"
    start(folder, ["generate", "--requests=1000000", "--objects=200000", f"--out={log}"]).finish()
    for count in (4, 16, 32, 64):
        command = ["sweep", linked(folder, log, count), "--policy=lru,gdsf,s3fifo,auto"]
        local, spark = both(folder, cluster, [*command, "--size=1%,10%"], runs, pin=True)
        print(
            f"sweep of {count} logs of 1 M requests: one core {local:.1f} s,"
            f" Spark on two {spark:.1f} s, speed-up {local / spark:.2f}"
        )


def main() -> None:
    parts = {"sweep": sweep_overhead, "evolve": evolve_overhead, "break-even": break_even}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--only", choices=parts)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, standalone.cluster(Path(name)) as cluster:
        start(Path(name), ["sweep", "one.tr"]).finish()  # builds the rest
        for part in [options.only] if options.only else parts:
            parts[part](Path(name), cluster, options.runs)


if __name__ == "__main__":
    main()
