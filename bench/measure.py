"""Running one checker on one input: its verdict, wall time and peak memory."""

import os
import resource
import signal
import statistics
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ADDRESS_SPACE = 8 << 30
OUTPUT_CAP = 64 << 20
# A call is repeated until it has had this many runs, or this many seconds.
RUNS, PATIENCE = 15, 3.0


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


def _once(call: Call, timeout: float, prefix: list[str]) -> Result:
    def confine() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE, ADDRESS_SPACE))
        resource.setrlimit(resource.RLIMIT_FSIZE, (OUTPUT_CAP, OUTPUT_CAP))
        if call.stack:
            resource.setrlimit(resource.RLIMIT_STACK, (call.stack, call.stack))

    with tempfile.TemporaryFile() as stdin, tempfile.TemporaryFile() as output:
        stdin.write(call.stdin.encode())
        stdin.seek(0)
        start = time.perf_counter()
        child = subprocess.Popen(
            prefix + call.words,
            cwd=call.folder,
            stdin=stdin,
            stdout=output,
            stderr=output,
            preexec_fn=confine,
            start_new_session=True,
        )
        alarm = threading.Timer(timeout, os.killpg, (child.pid, signal.SIGKILL))
        alarm.start()
        status = child.wait()
        seconds = time.perf_counter() - start
        alarm.cancel()
        alarm.join()
        output.seek(0)
        text = output.read().decode(errors="replace")
    return Result("no answer" if seconds >= timeout else call.verdict(status, text), seconds)


def measure(call: Call, timeout: float) -> Result:
    """The median wall time, and the peak resident memory of a first run under GNU time."""
    with tempfile.NamedTemporaryFile("r") as report:
        first = _once(call, timeout, ["time", "--format=%M", f"--output={report.name}"])
        if first.verdict in ("no answer", "crash"):
            return first
        megabytes = int(report.read().split()[-1]) / 1024
    runs = [first] if first.seconds > PATIENCE else []
    while len(runs) < RUNS and sum(run.seconds for run in runs) < PATIENCE:
        runs.append(_once(call, timeout, []))
    verdicts = {run.verdict for run in [first, *runs]}
    verdict = verdicts.pop() if len(verdicts) == 1 else "unstable"
    return Result(verdict, statistics.median(run.seconds for run in runs), megabytes)
