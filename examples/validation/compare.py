#!/usr/bin/env python3
"""What users compute, under fix shf and under stock LAMMPS, against a short step.

Needs an `lmp` on PATH that finds the plugin, as after `. build/env.sh`.
"""

import argparse
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from lammps_shf.compare.errors import LammpsError
from lammps_shf.compare.measures import Estimate, block_means
from lammps_shf.examples import fail, lammps_run, positive

EXAMPLES = Path(__file__).resolve().parents[1]
SETTLING_SHARE = 0.1  # of the time of a run


@dataclass(frozen=True)
class Run:
    fix: str
    dt: float
    is_stock: bool = False  # else the plugin's pair style saves time
    gamma: float | None = None


def shadow(*steps: float) -> list[Run]:
    return [Run("shf shadow", dt) for dt in steps]


def auto(*steps: float) -> list[Run]:
    return [Run("shf auto", dt) for dt in steps]


@dataclass(frozen=True)
class System:
    measures: tuple[str, ...]  # the columns of its series.txt, after the temperature
    time: float
    runs: list[Run]  # the first is the reference
    variables: dict[str, Path] = field(default_factory=dict)


SYSTEMS = {
    "mixture": System(
        ("tension",), 1000, [Run("nve", 0.01), *shadow(0.06, 0.08), Run("nve", 0.08, True)]
    ),
    "melt": System(
        ("radius",),
        400,
        [Run("nve", 0.01), *shadow(0.06, 0.08), Run("nve", 0.08, True)],
        {"molecule": EXAMPLES / "melt/chain.mol"},
    ),
    "chains": System(
        ("bond", "angle", "excess pressure", "D"),
        360,
        [
            *shadow(0.01, 0.03, 0.05),
            *(Run("shf shadow substeps 3", dt) for dt in (0.05, 0.06)),
            Run("shf shadow substeps 3 drag implicit", 0.06, gamma=30),
            Run("shf shadow substeps 4", 0.08),
        ],
        {"molecule": EXAMPLES / "chains/rod.mol"},
    ),
    "membrane": System(
        ("tension", "thickness"),
        2000,
        [Run("shf shadow", 0.01), *auto(0.04, 0.05, 0.06), Run("nve", 0.03)],
        {"molecule": EXAMPLES / "bilayer/lipid.mol"},
    ),
    "colloids": System(("1000 D",), 900, [Run("nve", 0.005), *auto(0.04, 0.06)]),
    "electrolyte": System(
        ("coulomb", "pressure"),
        200,
        [Run("nve", 0.01, True), *shadow(0.06, 0.08), Run("nve", 0.08, True)],
    ),
    "slab": System(
        ("density", "tension"),
        150,
        [Run("nve", 0.005, True), *shadow(0.01, 0.02, 0.03), Run("nve", 0.02, True)],
    ),
}


def measure(name: str, run: Run, scale: float) -> list[Estimate]:
    system = SYSTEMS[name]
    steps = 10 * max(round(scale * system.time / run.dt / 10), 20)
    variables: dict[str, Path | float] = dict(system.variables)
    if run.gamma is not None:
        variables["gamma"] = run.gamma
    with lammps_run(
        EXAMPLES / name / f"in.{name}",
        fix=run.fix,
        suffix="off" if run.is_stock else "shf",
        dt=run.dt,
        steps=steps,
        settle=round(SETTLING_SHARE * steps),
        **variables,
    ) as folder:
        series = np.loadtxt(folder / "series.txt")
    return [Estimate.from_blocks(column) for column in block_means(series).T[1:]]


def compare(name: str, scale: float) -> None:
    system = SYSTEMS[name]
    print(f"\n| {name} | dt | Tkin | {' | '.join(system.measures)} |")
    print("|---" * (3 + len(system.measures)) + "|")
    for run in system.runs:
        try:
            found = measure(name, run, scale)
            cells = " | ".join(f"{one.value:.3f} ({one.error:.3f})" for one in found)
        except LammpsError as fault:
            if run is system.runs[0]:
                fail(fault)
            cells = f"stopped: {fault}"
        label = f"{'stock ' if run.is_stock else ''}`{run.fix}`"
        label += "" if run.gamma is None else f", gamma {run.gamma:g}"
        print(f"| {label} | {run.dt} | {cells} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="*", help=f"only these, of: {', '.join(SYSTEMS)}")
    parser.add_argument("--scale", type=positive, default=1, help="on the length of each run")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.systems if name not in SYSTEMS]:
        parser.error(f"no system '{unknown[0]}'; the systems are {', '.join(SYSTEMS)}")
    for name in arguments.systems or SYSTEMS:
        compare(name, arguments.scale)


if __name__ == "__main__":
    main()
