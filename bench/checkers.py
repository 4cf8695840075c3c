"""How to call `lf` and its peers. A peer takes part if the environment gives its path."""

import os
import re
from pathlib import Path

from measure import Call

ROOT = Path(__file__).resolve().parent.parent
LF, KONTROLI, DEDUKTI, TWELF = (
    path and os.path.abspath(path)
    for path in (
        os.environ.get("LF", str(ROOT / "target/release/lf")),
        os.environ.get("KONTROLI"),
        os.environ.get("DEDUKTI"),
        os.environ.get("TWELF"),
    )
)
PEER_STACK = 1 << 30
KONTROLI_FLAGS = ([], ["-j2"], ["--channel-capacity=64"], ["-j2", "--channel-capacity=64"])
SKIPPED_BY_TYPES_ONLY = (
    "mode block worlds terminates reduces covers total unique freeze thaw subord trustme assert deterministic query"
).split()


def lf(file: Path, *flags: str) -> Call:
    verdicts = {0: "accept", 1: "reject", 3: "undecided"}
    return Call([LF, "check", *flags, file.name], file.parent, lambda status, _: verdicts.get(status, "crash"))


def _by_status(status: int, output: str) -> str:
    if status == 0:
        return "accept"
    return "reject" if 0 < status < 100 and "overflow" not in output.lower() else "crash"


def kontroli(file: Path) -> list[Call]:
    """One call for each set of flags; the fastest counts."""
    words = [[KONTROLI, "--eta", *flags, file.name] for flags in KONTROLI_FLAGS] if KONTROLI else []
    return [Call(call, file.parent, _by_status, stack=PEER_STACK) for call in words]


def dedukti(file: Path) -> list[Call]:
    words = [DEDUKTI, "check", "--eta", "-q", file.name]
    return [Call(words, file.parent, _by_status, stack=PEER_STACK)] if DEDUKTI else []


def _twelf_verdict(_: int, output: str) -> str:
    """The server answers once on starting, and once for each of the two commands."""
    answers = re.findall(r"^%% (OK|ABORT) %%", output, re.MULTILINE)
    if "Global signature size" in output:
        return "too many constants"
    if len(answers) < 3:
        return "crash"
    return "accept" if answers[2] == "OK" else "reject"


def twelf(file: Path) -> list[Call]:
    commands = f"set chatter 1\n{'make' if file.suffix == '.cfg' else 'loadFile'} {file.name}\nquit\n"
    return [Call([TWELF], file.parent, _twelf_verdict, stdin=commands)] if TWELF else []


def without_skipped_directives(source: str) -> str:
    """Twelf source less what `--types-only` skips, so that Twelf does the same work."""
    token = re.compile(r"%\{|%(?:[%\s][^\n]*?)??\n|%(\w+)|\.(?=\s|%|$)")
    kept, position, start, skipping = [], 0, 0, False
    while found := token.search(source, position):
        position = found.end()
        if found[0] == "%{":
            depth = 1
            for bracket in re.compile(r"%\{|\}%").finditer(source, position):
                depth += 1 if bracket[0] == "%{" else -1
                if depth == 0:
                    position = bracket.end()
                    break
        elif found[1] in SKIPPED_BY_TYPES_ONLY and not skipping:
            kept.append(source[start : found.start()])
            skipping = True
        elif found[0] == "." and skipping:
            start, skipping = position, False
    return "".join(kept) + source[start:]
