"""A Spark master and two one-core workers on loopback, started from the launcher's Maven jars."""
import json
import os
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from measure import HOPCACHE, ROOT, TIMEOUT_SECONDS

SPARK_HOME = ROOT / "target" / "launcher" / "spark"
SPARK_OPTIONS = ROOT / "emulator" / "src" / "dist" / "lib" / "spark-options"
LOOPBACK = "127.0.0.1"


@dataclass
class Cluster:
    url: str
    master: subprocess.Popen
    workers: list[subprocess.Popen]


@dataclass
class Run:
    """One hopcache command, with its output in files."""

    process: subprocess.Popen
    out: Path
    err: Path

    def finish(self) -> str:
        if self.process.wait() != 0:
            raise SystemExit(f"{self.process.args[:8]} failed:\n{self.err.read_text()[-2000:]}")
        return self.out.read_text()


def start(folder: Path, arguments: list[str], java_opts: str = "", pin: bool = False) -> Run:
    """Starts hopcache under a time limit and a heap limit, if pinned on one core."""
    out, err = folder / "out", folder / "err"
    prefix = ["taskset", "-c", str(min(os.sched_getaffinity(0)))] if pin else []
    with out.open("wb") as stdout, err.open("wb") as stderr:
        process = subprocess.Popen(
            ["timeout", str(TIMEOUT_SECONDS), *prefix, HOPCACHE, *arguments],
            cwd=folder,
            stdout=stdout,
            stderr=stderr,
            env={**os.environ, "JAVA_OPTS": f"-Xmx2g {java_opts}", "SPARK_LOCAL_IP": LOOPBACK},
        )
    return Run(process, out, err)


def recording(folder: Path) -> str:
    """Java options with which Spark writes its events into a new folder."""
    folder.mkdir()
    return (
        f"-Dspark.eventLog.enabled=true -Dspark.eventLog.dir={folder}"
        " -Dspark.eventLog.compress=false -Dspark.eventLog.rolling.enabled=false"
    )


def events(folder: Path, kind: str) -> list[dict]:
    [log] = (path for path in folder.iterdir() if not path.name.startswith("."))
    return [e for e in map(json.loads, log.open()) if e["Event"] == "SparkListener" + kind]


def wait_for(condition: Callable[[], bool], what: str) -> None:
    deadline = time.monotonic() + 180
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit(f"gave up waiting for {what}")
        time.sleep(0.05)


def children(pid: int) -> list[int]:
    listed = subprocess.run(["ps", "-o", "pid=", "--ppid", str(pid)], capture_output=True)
    return [int(child) for child in listed.stdout.split()]


@contextmanager
def cluster(folder: Path) -> Iterator[Cluster]:
    (folder / "one.tr").write_text("1 1 1\n")
    start(folder, ["sweep", "one.tr", "--spark", "local"]).finish()  # builds the cluster module
    with socket.create_server((LOOPBACK, 0)) as probe:
        port = probe.getsockname()[1]
    url = f"spark://{LOOPBACK}:{port}"
    started: list[subprocess.Popen] = []

    def daemon(name: str, main: str, ready: str, *arguments: str) -> None:
        log = folder / f"{name}.out"
        java = Path(os.environ["JAVA_HOME"], "bin", "java") if "JAVA_HOME" in os.environ else "java"
        with log.open("wb") as output:
            started.append(
                subprocess.Popen(
                    [java, "-Xmx256m", f"@{SPARK_OPTIONS}", "-Dspark.master.rest.enabled=false"]
                    + ["-cp", f"{SPARK_HOME}/jars/*", f"org.apache.spark.deploy.{main}"]
                    + ["--host", LOOPBACK, "--webui-port", "0", *arguments],
                    stdout=output,
                    stderr=output,
                    start_new_session=True,  # a group that also holds its executors
                    env={
                        **os.environ,
                        "SPARK_HOME": str(SPARK_HOME),
                        "SPARK_SCALA_VERSION": "2.13",
                        "SPARK_LOCAL_IP": LOOPBACK,
                        "SPARK_LOCAL_DIRS": str(folder),
                    },
                )
            )
        wait_for(lambda: ready in log.read_text(), name)

    try:
        daemon("master", "master.Master", "ALIVE", "--port", str(port))
        for name in ("worker-1", "worker-2"):
            options = ["--cores", "1", "--memory", "1g", "--work-dir", str(folder / name)]
            daemon(name, "worker.Worker", "Successfully registered", *options, url)
        yield Cluster(url, started[0], started[1:])
    finally:
        for process in started:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
