#!/usr/bin/env python3
"""Kills an executor midway through a sweep and an evolution, and compares with local runs."""
import argparse
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import standalone
from measure import ROOT
from standalone import Cluster, Run, children, start

LOGS = 16
GENERATIONS = 6


def check_loopback(cluster: Cluster, driver: Run) -> int:
    """Returns how many sockets the master, workers, executors and driver listen on."""
    pids = [process.pid for process in (cluster.master, *cluster.workers, driver.process)]
    pids += [child for pid in pids for child in children(pid)]
    listing = subprocess.run(["ss", "-Hltnp"], capture_output=True, text=True, check=True).stdout
    addresses = [
        line.split()[3] for line in listing.splitlines() if any(f"pid={p}," in line for p in pids)
    ]
    if not addresses or not all(standalone.LOOPBACK in address for address in addresses):
        raise SystemExit(f"not bound to loopback alone: {addresses}")
    return len(addresses)


def is_running_task(executor: int, log: Path) -> bool:
    """Freezes the executor, and leaves it so if its log ends inside a task."""
    os.kill(executor, signal.SIGSTOP)
    time.sleep(0.05)
    text = log.read_text()
    if text.rfind("Running task") > text.rfind("Finished task"):
        return True
    os.kill(executor, signal.SIGCONT)
    return False


def survive(
    folder: Path, cluster: Cluster, command: list[str], more: list[str], midway: Callable[[], bool]
) -> None:
    expected = start(folder, command).finish()
    record = folder / f"{command[0]}-events"
    run = start(folder, [*command, *more, "--spark", cluster.url], standalone.recording(record))
    try:
        standalone.wait_for(midway, "the middle of the " + command[0])
        sockets = check_loopback(cluster, run)
        [executor] = children(cluster.workers[0].pid)
        log = Path(f"/proc/{executor}/cwd/stderr").resolve()
        standalone.wait_for(lambda: is_running_task(executor, log), "a task on the executor")
        os.kill(executor, signal.SIGKILL)
        actual = run.finish()
    finally:
        run.process.terminate()
    ends = [e["Task End Reason"]["Reason"] for e in standalone.events(record, "TaskEnd")]
    lost = ends.count("ExecutorLostFailure")
    if lost == 0:
        raise SystemExit("the executor took no task with it, so nothing was shown")
    if actual != expected:
        raise SystemExit(f"the {command[0]}'s results differ")
    print(
        f"{command[0]}: identical, {len(actual):,} bytes of JSON. {ends.count('Success')} tasks"
        f" finished, {lost} lost after the first {ends.index('ExecutorLostFailure')};"
        f" {sockets} listening sockets, all on loopback"
    )


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "logs").mkdir()
        for seed in range(LOGS):
            shape = ["--requests", "200000", "--objects", "50000", "--zipf", f"{0.6 + seed / 40}"]
            start(folder, ["generate", *shape, f"--seed={seed}", f"--out=logs/{seed}.log"]).finish()
        with standalone.cluster(folder) as cluster:
            survive(
                folder,
                cluster,
                ["sweep", "logs", "--policy=lru,gdsf,clru,auto,random", "--size=1%,10%", "--json"],
                ["--out=saved"],
                lambda: len(list(folder.glob("saved/*.json"))) >= LOGS // 2,
            )
            survive(
                folder,
                cluster,
                ["evolve", str(ROOT / "config" / "linear-10.yaml"), "--seed=3", "--json"]
                + ["--population=30", f"--generations={GENERATIONS}"],
                [],
                lambda: f"generation {GENERATIONS // 2} of" in (folder / "err").read_text(),
            )


if __name__ == "__main__":
    main()
