"""Times two jobs against each other.

A shared machine's speed changes by tens of per cent within seconds. So both jobs stay open, and
take turns to run a fraction of a second further.
"""

from __future__ import annotations

import math
import os
import re
import statistics
import subprocess
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from pathlib import Path

HERE = Path(__file__).resolve().parent
TURNS_A_REPEAT = 3  # which is long enough to include work that comes only now and then
END_OF_TURN = "End of turn"


@dataclass(frozen=True)
class Job:
    """One run of LAMMPS."""

    suffix: str = "shf"
    variables: dict[str, float | str] = field(default_factory=dict)
    ranks: int = 1
    script: str = "in.benchmark"
    seconds_a_turn: float = 0.1
    plugins: Path | None = None  # the folder of another build

    def but(self, **variables: float | str) -> Job:
        return replace(self, variables=self.variables | variables)


@dataclass(frozen=True)
class Result:
    nanoseconds: float  # of CPU time on one rank, for one particle and step
    megabytes: float  # the peak resident size of a run on one rank
    dt: float


Measure = Callable[[Result], float]


class Unavailable(Exception):
    """This host cannot run the job."""


class Lammps:
    """A job that has run its script, and waits to go on."""

    def __init__(self, job: Job, data: Path) -> None:
        command = ["mpirun", "-np", str(job.ranks)] if job.ranks > 1 else []
        # LAMMPS's own -nonbuf does nothing in some versions.
        command += ["stdbuf", "-oL", "lmp", "-log", "none", "-nocite", "-var", "data", str(data)]
        command += ["-var", "scratch", str(data.parent)]
        command += ["-sf", job.suffix] if job.suffix else []
        for name, value in job.variables.items():
            command += ["-var", name, str(value)]
        plugins = {"LAMMPS_PLUGIN_PATH": str(job.plugins)} if job.plugins else {}
        self.process = subprocess.Popen(
            command,
            cwd=HERE,
            env=os.environ | {"OMP_NUM_THREADS": "1"} | plugins,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        self.output = ""
        self.steps = 0
        self.seconds_a_turn = job.seconds_a_turn
        # A run removes the markers of srp, and fix deform plans for one run.
        self.needs_setup = job.variables.get("job") in ("srp", "sheared-chains")
        self.first = self.run(f"include {job.script}")
        has_dpd = job.variables.get("job") != "liquid"
        if job.suffix == "shf" and has_dpd and "SHF:" not in self.output:
            self.close()
            raise SystemExit("The plugin did not load: run examples/run, then `. build/env.sh`.")

    def run(self, commands: str) -> Result:
        assert self.process.stdin is not None and self.process.stdout is not None
        print(f"{commands}\nprint '{END_OF_TURN}'", file=self.process.stdin, flush=True)
        for line in self.process.stdout:
            if line.startswith(END_OF_TURN):
                break
            self.output += line
        else:
            self.close()
            error = re.search(r"ERROR.*", self.output)
            raise Unavailable(error[0] if error else "LAMMPS stopped")

        wall, steps, atoms = map(float, self.last(r"Loop time of (\S+) .* (\d+) steps with (\d+)"))
        seconds = wall * float(self.last(r"(\S+)% CPU use")[0]) / 100
        self.steps = self.steps or math.ceil(self.seconds_a_turn / seconds * steps)
        peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{self.process.pid}/status").read_text())
        dt = float(self.last(r"Time step +: (\S+)")[0])
        return Result(1e9 * seconds / steps / atoms, int(peak[0]) / 1024, dt)

    def last(self, pattern: str) -> tuple[str, ...]:
        return list(re.finditer(pattern, self.output))[-1].groups()

    def take_turn(self) -> Result:
        return self.run(f"run {self.steps} pre {'yes' if self.needs_setup else 'no'}")

    def close(self) -> None:
        self.process.communicate()


def runner(job: Job, data: Path, open_jobs: ExitStack) -> Callable[[], Result]:
    def start_anew() -> Result:
        lammps = Lammps(job, data)
        lammps.close()
        return lammps.first

    # Ranks that wait for input keep their cores busy.
    if job.ranks > 1:
        return start_anew
    lammps = Lammps(job, data)
    open_jobs.callback(lammps.close)
    return lammps.take_turn


def ratios(
    over: Sequence[Job], under: Sequence[Job], measure: Measure, repeats: int, data: Path
) -> list[float]:
    """One for each repeat. Each side is the best of its jobs."""
    with ExitStack() as open_jobs:

        def best(jobs: Sequence[Job]) -> Callable[[], Result]:
            runners = [runner(job, data, open_jobs) for job in jobs]
            if len(runners) == 1:
                return runners[0]
            trials = [[measure(run()) for run in runners] for _ in range(3)]
            totals = [sum(column) for column in zip(*trials, strict=True)]
            return runners[totals.index(min(totals))]

        first, second = best(over), best(under)

        def ratio() -> float:
            turns = [(measure(first()), measure(second())) for _ in range(TURNS_A_REPEAT)]
            return sum(turn[0] for turn in turns) / sum(turn[1] for turn in turns)

        return [ratio() for _ in range(repeats)]


def median_and_range(values: Sequence[float]) -> tuple[float, float, float]:
    """The range holds the true median with 95% confidence. Below six values it is all of them."""
    ordered = sorted(values)
    count = len(ordered)
    left_out = 0
    while 2 * sum(math.comb(count, k) for k in range(left_out + 2)) <= 0.05 * 2**count:
        left_out += 1
    return statistics.median(ordered), ordered[left_out], ordered[-1 - left_out]
