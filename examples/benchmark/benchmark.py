#!/usr/bin/env python3
"""Times the plugin against stock LAMMPS and prints the table of doc/performance.md.

Needs `lmp` and `mpirun` on PATH with the plugin found, as after `. build/env.sh`.
"""

from __future__ import annotations

import argparse
import os
import platform
import re
import statistics
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

HERE = Path(__file__).resolve().parent


@dataclass(frozen=True)
class Job:
    """One run of in.benchmark."""

    suffix: str = "shf"
    variables: dict[str, float | str] = field(default_factory=dict)
    ranks: int = 1
    simd: str = ""

    def but(self, **variables: float | str) -> Job:
        return replace(self, variables=self.variables | variables)


@dataclass(frozen=True)
class Result:
    nanoseconds: float  # for one particle and step
    megabytes: float  # the peak resident size of a run on one rank
    dt: float
    output: str


@dataclass(frozen=True)
class Row:
    """A ratio of two measures; each side is the best of its jobs."""

    name: str
    target: str
    over: Sequence[Job]
    under: Sequence[Job]
    measure: Callable[[Result], float] = lambda result: result.nanoseconds


class Unavailable(Exception):
    """This host cannot run the job."""


OURS = Job("shf", {"skin": 0, "sort": 25, "newton": "off", "steps": 150, "warmup": 50})
UNTUNED = Job("shf", {"steps": 150, "warmup": 800})  # long enough for the atoms' order to decay
STOCK = Job("", {"fix": "nve", "skin": 0, "sort": 20, "steps": 40, "warmup": 20})
LARGE = {"particles": 1_000_000, "steps": 10, "warmup": 5}


def against_best_skin(
    name: str, skins: Sequence[float], ours: Job, **variables: float | str
) -> Row:
    stock = [STOCK.but(skin=skin, **variables) for skin in skins]
    return Row(f"{name}, against stock at its best skin", "4", stock, [ours.but(**variables)])


def time_to_solution(rival: str, target: str, skins: Sequence[float]) -> Row:
    return Row(
        f"simulated time per second: `ba lambda 1` at dt 0.08 against {rival} at 0.025",
        target,
        [STOCK.but(dt=0.025, skin=skin) for skin in skins],
        [OURS.but(fix="shf ba lambda 1", dt=0.08)],
        lambda result: result.nanoseconds / result.dt,
    )


def rows() -> dict[str, Row]:
    binned = STOCK.but(binsize=1)
    medium = OURS.but(particles=100_000, steps=60, warmup=20)
    melt: dict[str, float | str] = {"system": "melt", "warmup": 100}
    our_melt = OURS.but(skin=1.1, sort=50, newton="on").but(**melt)
    return {
        "stock": Row("against tuned stock `dpd`", "8", [STOCK], [OURS]),
        "omp": Row("against tuned `dpd/omp`", "6", [replace(binned, suffix="omp")], [OURS]),
        "intel": Row("against tuned `dpd/intel`", "4", [replace(binned, suffix="intel")], [OURS]),
        "avx2": Row(
            "held to AVX2, against tuned stock", "5", [STOCK], [replace(OURS, simd="AVX2")]
        ),
        "solution": time_to_solution("tuned stock", "16", [0]),
        "solution-skin": time_to_solution("stock with skin 0.3 or 0.5", "", [0.3, 0.5]),
        "melt": Row("melt, against tuned stock", "5", [STOCK.but(**melt)], [our_melt]),
        "small-step": against_best_skin(
            "dt 0.01", [0.3, 0.5], OURS.but(skin=0.4, sort=100), dt=0.01
        ),
        "dense": against_best_skin("density 10", [0, 0.3], OURS, density=10, particles=16_000),
        "ext": against_best_skin("`dpd/ext`", [0, 0.3], OURS, system="ext"),
        "pressure": against_best_skin("pressure on every step", [0, 0.3], OURS, thermo=1),
        "small": Row(
            "3,000 particles, against tuned stock",
            "6",
            [STOCK.but(particles=3000, steps=300)],
            [OURS.but(particles=3000, steps=1000)],
        ),
        "large": Row(
            "cost per particle at 1,000,000 over that at 32,000",
            "at most 1.5",
            [OURS.but(**LARGE)],
            [OURS],
        ),
        "ranks": Row("2 ranks over 1, at 100,000", "1.6", [medium], [replace(medium, ranks=2)]),
        "memory": Row(
            "peak memory at 1,000,000 over stock's with default settings",
            "at most 1.25",
            [Job("shf").but(**LARGE).but(steps=2, warmup=0)],
            [Job("").but(**LARGE).but(fix="nve", steps=2, warmup=0)],
            lambda result: result.megabytes,
        ),
        "untuned": Row("default skin and sorting over tuned", "at most 1.2", [UNTUNED], [OURS]),
        "untuned-melt": Row(
            "the same for the melt", "at most 1.2", [UNTUNED.but(system="melt")], [our_melt]
        ),
        "ba": Row(
            "a step of `ba` over one of `gw`", "at most 1.6", [OURS.but(fix="shf ba")], [OURS]
        ),
        "ab1": Row(
            "a step of `ab1` over one of `gw`",
            "at most 3",
            [OURS.but(fix="shf ab1", steps=60, warmup=30)],
            [OURS],
        ),
        "list": Row(
            "on LAMMPS's list (`neighbor multi`), against stock likewise",
            "1",
            [STOCK.but(bins="multi")],
            [replace(STOCK, suffix="shf").but(bins="multi", fix="shf gw")],
        ),
    }


def run(job: Job) -> Result:
    command = ["mpirun", "-np", str(job.ranks)] if job.ranks > 1 else []
    command += ["lmp", "-in", "in.benchmark", "-log", "none", "-nocite"]
    command += ["-sf", job.suffix] if job.suffix else []
    for name, value in job.variables.items():
        command += ["-var", name, str(value)]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "SHF_SIMD": job.simd}
    with subprocess.Popen(
        command, cwd=HERE, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read().decode()
        usage = os.wait4(process.pid, 0)[2]

    if error := re.search(r"ERROR.*", output):
        raise Unavailable(error[0])
    if job.suffix == "shf" and "SHF:" not in output:
        raise SystemExit("The plugin did not load: run examples/run, then `. build/env.sh`.")
    seconds, steps, atoms = re.findall(r"Loop time of (\S+) .* (\d+) steps with (\d+)", output)[-1]
    dt = float(re.findall(r"Time step +: (\S+)", output)[-1])
    return Result(
        1e9 * float(seconds) / int(steps) / int(atoms), usage.ru_maxrss / 1024, dt, output
    )


def measure(row: Row, repeats: int) -> tuple[float, float, float]:
    """Medians of the ratio and of its two sides. Runs alternate, as a machine's speed drifts."""

    def best(jobs: Sequence[Job]) -> float:
        return min(row.measure(run(job)) for job in jobs)

    samples = [(best(row.over), best(row.under)) for _ in range(repeats)]
    return (
        statistics.median(over / under for over, under in samples),
        statistics.median(over for over, _ in samples),
        statistics.median(under for _, under in samples),
    )


def describe_machine() -> str:
    output = run(OURS.but(particles=3000, steps=1, warmup=0)).output
    cpus = Path("/proc/cpuinfo")
    models = re.findall(r"model name\s*: (.*)", cpus.read_text()) if cpus.exists() else []
    target = re.findall(r"SHF: pair \S+ on (\S+),", output)[0]
    note = "" if target == "AVX-512" else " (this machine lacks AVX-512, which the targets assume)"
    return (
        f"{output.splitlines()[0]}; {models[0] if models else platform.machine()}; {target}{note}"
    )


def main() -> None:
    table = rows()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"only these, of: {', '.join(table)}")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each job (default: 5)")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.rows if name not in table]:
        parser.error(f"no row '{unknown[0]}'; the rows are {', '.join(table)}")

    if arguments.repeats < 1:
        parser.error(f"--repeats must be at least 1, not '{arguments.repeats}'")

    print(describe_machine(), end="\n\n")
    print("| measure | ratio | target | the two sides |\n|---|---|---|---|")
    for name in arguments.rows or table:
        row = table[name]
        try:
            ratio, over, under = measure(row, arguments.repeats)
            cells = f"{ratio:.2f} | {row.target} | {over:.0f} / {under:.0f}"
        except Unavailable as reason:
            cells = f"not run | {row.target} | {reason}"
        print(f"| {row.name} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
