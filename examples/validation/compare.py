#!/usr/bin/env python3
"""What users compute, under the shadow scheme and under stock LAMMPS, against a short step.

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
class System:
    measures: tuple[str, ...]  # the columns of its series.txt, after the temperature
    time: float
    short_step: float
    long_steps: tuple[float, ...]  # stock LAMMPS runs at the second of these too
    has_stock_reference: bool = False  # else the plugin's pair style saves time
    variables: dict[str, Path] = field(default_factory=dict)


SYSTEMS = {
    "mixture": System(("tension",), 1000, 0.01, (0.06, 0.08)),
    "melt": System(
        ("radius",), 400, 0.01, (0.06, 0.08), variables={"molecule": EXAMPLES / "melt/chain.mol"}
    ),
    "bilayer": System(
        ("tension", "thickness"),
        500,
        0.005,
        (0.02, 0.03, 0.04),
        variables={"molecule": EXAMPLES / "bilayer/lipid.mol"},
    ),
    "electrolyte": System(("coulomb", "pressure"), 200, 0.01, (0.06, 0.08, 0.09, 0.1), True),
    "slab": System(("density", "tension"), 150, 0.005, (0.01, 0.02, 0.03, 0.04), True),
}


def measure(name: str, fix: str, is_stock: bool, dt: float, scale: float) -> list[Estimate]:
    system = SYSTEMS[name]
    steps = 10 * max(round(scale * system.time / dt / 10), 20)
    with lammps_run(
        EXAMPLES / name / f"in.{name}",
        fix=fix,
        suffix="off" if is_stock else "shf",
        dt=dt,
        steps=steps,
        settle=round(SETTLING_SHARE * steps),
        **system.variables,
    ) as folder:
        series = np.loadtxt(folder / "series.txt")
    return [Estimate.from_blocks(column) for column in block_means(series).T[1:]]


def compare(name: str, scale: float) -> None:
    system = SYSTEMS[name]
    print(f"\n| {name} | dt | Tkin | {' | '.join(system.measures)} |")
    print("|---" * (3 + len(system.measures)) + "|")
    cases = [("nve", system.has_stock_reference, system.short_step)]
    cases += [("shf shadow", False, dt) for dt in system.long_steps]
    cases += [("nve", True, system.long_steps[1])]
    for fix, is_stock, dt in cases:
        try:
            found = measure(name, fix, is_stock, dt, scale)
            cells = " | ".join(f"{one.value:.3f} ({one.error:.3f})" for one in found)
        except LammpsError as fault:
            if dt == system.short_step:
                fail(fault)
            cells = f"stopped: {fault}"
        print(f"| {'stock ' if is_stock else ''}`{fix}` | {dt} | {cells} |", flush=True)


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
