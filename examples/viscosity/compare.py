#!/usr/bin/env python3
"""Compare the viscosity from shear with that from Poiseuille flow, and both with a short step.

Exits with 1 if they disagree. Needs an `lmp` on PATH that finds the plugin, as after
`. build/env.sh`.
"""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lammps_shf.compare.errors import LammpsError
from lammps_shf.compare.measures import Estimate, block_means, relative_difference
from lammps_shf.examples import fail, lammps_run, positive

HERE = Path(__file__).parent
ALLOWED = 4  # standard errors of a difference


@dataclass(frozen=True)
class Case:
    fix: str
    dt: float
    pair: str = "dpd/shf"
    must_agree: bool = True


REFERENCE = Case("nve", 0.01)
CASES = (
    Case("shf shadow", 0.04),
    Case("shf shadow", 0.06, must_agree=False),
    Case("shf shadow", 0.08, must_agree=False),
    Case("shf shadow drag implicit", 0.06, must_agree=False),
    Case("shf gw", 0.04, must_agree=False),
    Case("shf ba lambda 1", 0.08, must_agree=False),
    Case("nve", 0.08, pair="dpd", must_agree=False),
)


@dataclass(frozen=True)
class Flow:
    temperature: float
    viscosity: Estimate

    def __str__(self) -> str:
        return f"{self.temperature:7.3f}{self.viscosity.value:7.3f} ({self.viscosity.error:.3f})"


def shear(case: Case, **settings: float) -> Flow:
    with lammps_run(HERE / "in.shear", pair=case.pair, fix=case.fix, dt=case.dt, **settings) as out:
        _, temperature, viscosity = np.loadtxt(out / "shear.txt", unpack=True)
    return Flow(temperature.mean(), Estimate.from_blocks(block_means(viscosity)))


def poiseuille(case: Case, **settings: float) -> Flow:
    script = HERE / "in.poiseuille"
    with lammps_run(script, pair=case.pair, fix=case.fix, dt=case.dt, **settings) as out:
        step, temperature, amplitude, drive, gain = np.loadtxt(out / "poiseuille.txt", unpack=True)
    # The input's formula. With the growth in it, blocks are independent although the flow is slow.
    growth = np.gradient(amplitude, step * case.dt)
    blocks = block_means(gain * (drive - growth)) / block_means(amplitude)
    return Flow(temperature.mean(), Estimate.from_blocks(blocks))


def difference(flow: Flow, reference: Flow) -> Estimate:
    return relative_difference(flow.viscosity, reference.viscosity, reference.viscosity.value)


def percent(estimate: Estimate) -> str:
    return f"{estimate.value:+.1%} ({estimate.error:.1%})".rjust(16)


def compare(time: float, settle: float) -> list[str]:
    """Print the table, and return the fixes that should have agreed and did not."""
    print(f"{'':31}{'shear':>22}{'Poiseuille':>22}{'shear against':>16}", end="")
    print(f"{'shear':>16}{'Poiseuille':>16}")
    print(f"{'fix':25}{'dt':>6}" + f"{'Tkin':>7}{'viscosity':>15}" * 2, end="")
    print(f"{'Poiseuille':>16}{'against 0.01':>16}{'against 0.01':>16}")
    results: dict[Case, tuple[Flow, Flow]] = {}
    misses = []
    for seed, case in enumerate((REFERENCE, *CASES), start=1):
        flows = results[case] = (
            shear(case, time=time, settle=settle, seed=seed),
            poiseuille(case, time=time, settle=settle, seed=100 + seed),
        )
        differences = [difference(*flows)]
        if case != REFERENCE:
            differences += map(difference, flows, results[REFERENCE])
        cells = "".join(map(percent, differences))
        print(f"{case.fix:25}{case.dt:6}{flows[0]}{flows[1]}{cells}", flush=True)
        if case.must_agree and not all(abs(d.value) <= ALLOWED * d.error for d in differences):
            misses.append(case.fix)

    fast = shear(CASES[0], time=time, settle=settle, rate=0.8)
    change = percent(difference(fast, results[CASES[0]][0])).strip()
    print(f"{CASES[0].fix + ', twice the rate':31}{fast}, a change of {change}")
    return misses


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", type=positive, default=200, help="of each run (default 200)")
    parser.add_argument("--settle", type=positive, default=5, help="time before it (default 5)")
    arguments = parser.parse_args()
    if arguments.time < 4:
        parser.error(f"--time must be at least 4, not '{arguments.time:g}'")
    try:
        misses = compare(arguments.time, arguments.settle)
    except LammpsError as fault:
        fail(fault)
    if misses:
        sys.exit(f"MISSED by more than {ALLOWED} standard errors: {', '.join(misses)}")
    print(f"{CASES[0].fix} at dt {CASES[0].dt} agrees within {ALLOWED} standard errors")


if __name__ == "__main__":
    main()
