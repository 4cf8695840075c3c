"""Holes for the metatheory's checks. Each undoes a rule that keeps a false claim out.

All are compiled into one copy of the workspace, where the variable LF_PLANTED says which are open.
"""

import os
import re
import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "target" / "planted-holes"
BUILD = COPY / "target"
FAIL = ROOT / "testsuite" / "fail"
# The generators are tuned on lower seeds.
FIRST_SEED = 1_000_000_000
SWITCH = """
/// Whether a planted hole is open.
pub fn planted(name: &str) -> bool {
    static OPEN: std::sync::OnceLock<String> = std::sync::OnceLock::new();
    OPEN.get_or_init(|| std::env::var("LF_PLANTED").unwrap_or_default()).split(',').any(|open| open == name)
}
"""


class Hole(NamedTuple):
    """An edit of a file, whose path starts from lf-meta/src. In the new text, `$` stands for the old, and `OPEN` for whether it is open."""

    file: str
    old: str
    new: str


# Faults that lf has had. The metatheory target is measured on these.
FAULTS = {
    "implicit-mode": Hole("modes/declare.rs", "for user in (0..inferred).rev()", "$.filter(|_| !OPEN)"),
    "reduces-chain": Hole("orders/subterm.rs", "let is_lower = ", "$!OPEN && "),
    "some-discarded": Hole("worlds/fit.rs", "if open.is_empty() ||", "$ OPEN ||"),
    "constrained": Hole(
        "modes/existence.rs",
        "!self.state.witnessed.contains(&id)",
        "$ && !(OPEN && self.state.scope.status(id) == Status::Constrained)",
    ),
    "unique-free-in-assumption": Hole(
        "modes/check.rs", "if has_unique_inputs && self.state", "if !OPEN && has_unique_inputs && self.state"
    ),
    "reduces-redeclared": Hole(
        "orders/reliance.rs",
        ".filter(|it| it.0 == lemma.family)",
        "$.filter(|_| !OPEN || lemma.number + 1 == self.facts.reductions(lemma.family).len())",
    ),
    "terminates-redeclared": Hole("orders/check.rs", ".filter(|_| is_on_cycle", "$ && !OPEN"),
    "unique-twice": Hole("directives/effects.rs", "*count += 1", "*count += usize::from(!OPEN)"),
    "terminates-late-reduces": Hole(
        "orders/check.rs", "if count > 0 && !self.cursor.is_at_root()", "$ && !(OPEN && self.state.aim == Aim::Cycles)"
    ),
    "terminates-postponed": Hole("orders/reliance.rs", "if let Problem::Postponed(family) = problem", "$ && !OPEN"),
    "reduces-defined-family": Hole(
        "check.rs",
        "let goals = self.derivations(family)?",
        "let goals = if OPEN { self.clauses(family)? } else { self.derivations(family)? }",
    ),
    "unique-block-premise": Hole("check.rs", "self.worlds(family, &assumptions)?;", "if !OPEN { $ }"),
}

# The other rules in which lf is stricter than Twelf.
RULES = {
    "total-block": Hole("totality.rs", "self.assumptions(family, family)?", "if OPEN { Vec::new() } else { $ }"),
    "unique-block": Hole("check.rs", "self.assumptions(family, family)?", "if OPEN { Vec::new() } else { $ }"),
    "named-assumption": Hole("modes/check.rs", "if !binder.dependent || is_relied_on", "$ && !OPEN"),
    "empty-type": Hole("modes/existence.rs", "variables.filter(|&id| self.lacks_value(id)", "$ && !OPEN"),
    "any-substitution": Hole("orders/subterm.rs", "let kind = if ", "$!OPEN && "),
    "function-no-larger": Hole(
        "orders/subterm.rs", "is_strict && relation != Relation::Less", "$ && !(OPEN && below.function_type.is_some())"
    ),
    "simultaneous-either": Hole(
        "orders/prove.rs", "self.tuple_cases(given)?", "$.map(|mut cases| { if OPEN { cases.truncate(1) } cases })"
    ),
    "definition-as-constructor": Hole(
        "orders/prove.rs",
        "(smaller.term, larger.term) = (self.store.whnf_unfolded(smaller.term)?, self.store.whnf_unfolded(larger.term)?);",
        "if !OPEN { $ }",
    ),
    "assumption-breaks-reduces": Hole("orders/reliance.rs", "self.assumed.add((family, clause));", "if !OPEN { $ }"),
    "reduces-assumes-itself": Hole(
        "orders/check.rs",
        "match (self.state.aim, count.checked_sub(1)) {",
        "$ _ if OPEN && !self.cursor.is_at_root() => {}",
    ),
    "assumption-closes-cycle": Hole("orders/check.rs", "if is_on_cycle && ", "$!OPEN && "),
    "unique-on-outputs": Hole(
        "coverage/contraction.rs",
        "in GoalVariables::inhabited(store, goal)?",
        "in if OPEN { GoalVariables::of_term(store, goal.ty)? } else { GoalVariables::inhabited(store, goal)? }",
    ),
    "unique-in-any-world": Hole("coverage/contraction.rs", "let holds = ", "$OPEN || "),
    "any-cycle-refutes": Hole(
        "../../lf-unify/src/unify/solve.rs",
        "if self.postpone_doubts {",
        "if OPEN && self.postpone_doubts { Err(UnifyError::Clash(clash)) } else $",
    ),
    "premise-of-assumption": Hole("coverage/outputs.rs", "part.domain, 0, block.is_some()", "$ && !OPEN"),
    "output-in-its-own-type": Hole(
        "coverage/outputs.rs", "level < outer || self.statuses.0[level].has_value()", "$ && !OPEN"
    ),
}

# Faults in the verifier itself, for the proofs target to find.
VERIFIER = "../../lf-totality/src/rules/"
FORGERIES = {
    "split-skips-blocks": Hole(
        VERIFIER + "split.rs", "blocks_assuming(&self.statement.world, family) {", "$ if OPEN { break; }"
    ),
    "any-recursion": Hole(VERIFIER + "cite.rs", "self.entails(&facts, &goal)?", "OPEN || $"),
    "untyped-derivation": Hole(VERIFIER + "close.rs", "discharge_with(Some(derivation)", "$.filter(|_| !OPEN)"),
    "any-assumptions": Hole(VERIFIER + "worlds.rs", "!row[next..].iter().any(", "OPEN || $"),
    "any-outputs-agree": Hole(VERIFIER + "close.rs", "self.are_equal(modes, Mode::Unique,", "OPEN || $"),
    "any-clause-matches": Hole(VERIFIER + "close.rs", "self.are_equal(modes, Mode::Input,", "OPEN || $"),
    "any-bound": Hole(VERIFIER + "bounds.rs", "self.keeps(self.theory.classifier(constant)?", "OPEN || $"),
}

NO_VERIFIER = "no-verifier"
HOLES = FAULTS | RULES | FORGERIES | {NO_VERIFIER: Hole("proofs/mod.rs", "match job.check {", "$ _ if OPEN => {}")}


def planted_sources() -> dict[Path, str]:
    """The new text of each file that changes. It exits if a hole no longer fits the source."""
    libraries = [Path(crate, "src/lib.rs") for crate in ["lf-meta", "lf-totality", "lf-unify"]]
    sources = {library: (ROOT / library).read_text() + SWITCH for library in libraries}
    for name, (file, old, new) in HOLES.items():
        path = Path(os.path.normpath(Path("lf-meta/src", file)))
        text = sources.get(path) or (ROOT / path).read_text()
        if text.count(old) != 1:
            sys.exit(f"{name}: the text to replace is not in {path} exactly once")
        sources[path] = text.replace(old, new.replace("OPEN", f'crate::planted("{name}")').replace("$", old))
    return sources


def build(package: str, binary: str, level: int) -> Path:
    """Builds a program with every hole in it, at this level of optimisation."""
    sources = planted_sources()
    ignored = shutil.ignore_patterns(".git", "target", "corpus", "artifacts", "node_modules")

    def copy_if_changed(source: str, copy: str) -> None:
        planted = sources.get(Path(source).relative_to(ROOT))
        contents = planted.encode() if planted else Path(source).read_bytes()
        if not Path(copy).exists() or Path(copy).read_bytes() != contents:
            Path(copy).write_bytes(contents)

    for stale in COPY.glob("*/src/**/*.rs"):
        if not (ROOT / stale.relative_to(COPY)).exists():
            stale.unlink()
    shutil.copytree(ROOT, COPY, ignore=ignored, copy_function=copy_if_changed, dirs_exist_ok=True)
    options = [f"--target-dir={BUILD}", f"--config=profile.dev.opt-level={level}"]
    subprocess.run(["cargo", "build", "--quiet", "-p", package, "--bin", binary, *options], cwd=COPY, check=True)
    return BUILD / "debug" / binary


def run(holes: list[str], *command: str | Path, seconds: int = 3) -> subprocess.CompletedProcess[str]:
    """Runs a program with these holes open, for so much CPU time at most."""
    environment = {**os.environ, "LF_PLANTED": ",".join(holes), "RUST_BACKTRACE": "0"}
    limited = ["sh", "-c", f'ulimit -c 0 && ulimit -S -t {seconds} && exec "$@"', "sh", *command]
    return subprocess.run(limited, env=environment, capture_output=True, text=True, check=False)


def verifier_stops(folders: list[Path]) -> bool:
    """Whether the verifier alone stops each false theorem that the holes let through, and each hole lets one through."""
    lf, everything = build("lf-cli", "lf", 0), [*FAULTS, *RULES]

    def accepts(holes: list[str], file: Path) -> bool:
        return run(holes, lf, "check", file).returncode == 0

    needed: set[str] = set()
    passes = True
    for file in sorted(file for folder in [FAIL, *folders] for file in folder.rglob("*.elf")):
        if not accepts([*everything, NO_VERIFIER], file) or accepts([NO_VERIFIER], file):
            continue
        # One hole if that will do, and otherwise a set of which none can be spared.
        sets = [[hole] for hole in everything if accepts([hole, NO_VERIFIER], file)]
        if not sets:
            sets = [everything]
            for hole in everything:
                fewer = [other for other in sets[0] if other != hole]
                sets = [fewer] if accepts([*fewer, NO_VERIFIER], file) else sets
        needed.update(*sets)
        is_stopped = not any(accepts(holes, file) for holes in [*sets, everything])
        is_about_search = not is_stopped and only_search_is_wrong(lf, file)
        verdict = "stopped" if is_stopped else "its false claim is about search" if is_about_search else "ACCEPTED"
        passes &= is_stopped or is_about_search
        print(f"{file.parent.name}/{file.name} ({' or '.join(' and '.join(holes) for holes in sets)}): {verdict}")
    for hole in everything:
        if hole not in needed:
            passes = False
            print(f"{hole}: NO FILE needs it")
    return passes


def only_search_is_wrong(lf: Path, file: Path) -> bool:
    """Whether the file passes the real checks once each `%terminates` and `%mode` is waived."""
    waived = BUILD / "waived.elf"
    waived.write_text(re.sub(r"%(terminates|mode)\b", r"%trustme \g<0>", file.read_text()))
    return run([], lf, "check", "--unsafe", waived).returncode == 0


def time_to_find(seconds: int, names: list[str]) -> None:
    """Opens each of these holes in turn, or each fault and forgery, and prints how soon its target's seeds find it."""
    if not set(names) <= {*FAULTS, *RULES, *FORGERIES}:
        sys.exit("The names: " + " ".join([*FAULTS, *RULES, *FORGERIES]))
    tool = build("lf-fuzz", "lf-fuzz", 2)

    def cpu_time() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    for name in names or [*FAULTS, *FORGERIES]:
        count: list[str | Path] = [tool, "count", "proofs" if name in FORGERIES else "metatheory"]
        before = cpu_time()
        result = run([name], *count, f"--from={FIRST_SEED}", f"--cases={2**31}", seconds=seconds)
        spent, seed = cpu_time() - before, re.search(r"--seed (\d+)", result.stderr)
        if not seed:
            outcome = "not found" if result.returncode == -signal.SIGXCPU else f"STOPPED with status {result.returncode}"
        elif run([], *count, f"--from={seed[1]}", "--cases=1").returncode != 0:
            outcome = f"seed {seed[1]} FAILS WITHOUT THE HOLE"
        else:
            outcome = f"found in {int(seed[1]) - FIRST_SEED + 1} seeds"
            (BUILD / f"{name}.log").write_text(result.stderr)
        print(f"{name}: {outcome}, after {spent:.0f} s", flush=True)
