"""Running checkers on one input: their verdicts, wall times and peak memory."""

import os
import resource
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

ADDRESS_SPACE = 8 << 30
OUTPUT_CAP = 64 << 20
# A call is repeated until it has had this many runs, or this many seconds.
RUNS, PATIENCE = 11, 1.5
FAILURES = ("no answer", "crash", "too many constants")


@dataclass(frozen=True)
class Call:
    """A command line, and how to read a verdict from its exit status and output."""

    words: list[str]
    folder: Path
    verdict: Callable[[int, str], str]
    stdin: str = ""
    stack: int | None = None


@dataclass(frozen=True)
class Result:
    verdict: str
    seconds: float
    megabytes: float = 0


@contextmanager
def _confined(call: Call) -> Iterator[None]:
    """Limits that a child inherits. Setting them in the child would add a slow fork to its time."""
    limits = {resource.RLIMIT_AS: ADDRESS_SPACE, resource.RLIMIT_FSIZE: OUTPUT_CAP, resource.RLIMIT_STACK: call.stack}
    before = {kind: resource.getrlimit(kind) for kind, limit in limits.items() if limit}
    for kind, (_, hard) in before.items():
        resource.setrlimit(kind, (limits[kind], hard))
    try:
        yield
    finally:
        for kind, limit in before.items():
            resource.setrlimit(kind, limit)


def _once(call: Call, timeout: float, prefix: list[str]) -> Result:
    with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as output:
        stdin.write(call.stdin.encode())
        stdin.seek(0)
        with _confined(call):
            start = time.perf_counter()
            streams = {"stdin": stdin, "stdout": output, "stderr": output}
            child = subprocess.Popen(prefix + call.words, cwd=call.folder, start_new_session=True, **streams)
        alarm = threading.Timer(timeout, os.killpg, (child.pid, signal.SIGKILL))
        alarm.start()
        status = child.wait()
        seconds = time.perf_counter() - start
        alarm.cancel()
        alarm.join()
        output.seek(0)
        text = output.read().decode(errors="replace")
    return Result("no answer" if seconds >= timeout else call.verdict(status, text), seconds)


def _first(call: Call, timeout: float) -> Result:
    """A run under GNU time, which gives the peak resident memory."""
    with tempfile.NamedTemporaryFile("r") as report:
        first = _once(call, timeout, ["time", "--format=%M", f"--output={report.name}"])
        if first.verdict in FAILURES:
            return first
        return replace(first, megabytes=int(report.read().split()[-1]) / 1024)


def measure(calls: list[Call], timeout: float, patience: float = PATIENCE) -> list[Result]:
    """The median wall time of each call. They take turns, so that a slow spell of the machine falls on all."""
    firsts = [_first(call, timeout) for call in calls]
    runs = [[first] if first.verdict in FAILURES or first.seconds > patience else [] for first in firsts]
    for _ in range(RUNS):
        for call, first, done in zip(calls, firsts, runs):
            if first.verdict not in FAILURES and sum(run.seconds for run in done) < patience:
                done.append(_once(call, timeout, []))

    def median(first: Result, done: list[Result]) -> Result:
        verdict = first.verdict if all(run.verdict == first.verdict for run in done) else "unstable"
        return Result(verdict, statistics.median(run.seconds for run in done), first.megabytes)

    return list(map(median, firsts, runs))
