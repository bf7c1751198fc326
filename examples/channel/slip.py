#!/usr/bin/env python3
"""Measure the slip, the layering and the temperature beside fix shf/wall, for several fluids.

Prints a table in Markdown. Needs an `lmp` on PATH that finds the plugin, as after
`. build/env.sh`.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
from profiles import Profile

from lammps_shf.compare.errors import LammpsError
from lammps_shf.examples import fail, lammps_run, positive

HERE = Path(__file__).parent
WALL = 4  # these two are those of in.couette
WALL_SPEED = 1

CASES: dict[str, dict[str, object]] = {
    "standard": {},
    "long-step": {"dt": 0.08},
    "nve": {"fix": "nve", "dt": 0.02},
    "gw": {"fix": "shf gw", "dt": 0.04},
    "ba": {"fix": "shf ba", "dt": 0.06},
    "A-75": {"repulsion": 75, "dt": 0.03},
    "gamma-25": {"fix": "shf auto", "gamma": 25},
    "gamma-100": {"fix": "shf auto", "gamma": 100, "dt": 0.04},
    "A-0": {"repulsion": 0},
    "mixture": {"fluid": "mixture"},
    "melt": {"fluid": "melt", "molecule": HERE.resolve().parent / "melt/chain.mol"},
    "bare": {"keywords": "bare yes"},
}


def row(name: str, **settings: float) -> str:
    with lammps_run(HERE / "in.couette", **settings, **CASES[name]) as folder:
        profiles = [Profile.read(path, WALL) for path in sorted(folder.glob("profile?.txt"))]
    types = [profile for profile in profiles if profile.count.any()]
    count = np.sum([profile.count for profile in types], axis=0)
    speed = np.sum([profile.count * profile.speed for profile in types], axis=0) / count
    slip = replace(types[0], count=count, speed=speed).slip(WALL_SPEED)
    density = ", ".join(f"{one.worst_layer(one.density):+.1%}" for one in types)
    heat = ", ".join(f"{one.worst_layer(one.temperature):+.1%}" for one in types)
    return f"| {name} | {slip.value:+.2f} ({slip.error:.2f}) | {density} | {heat} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"any of {', '.join(CASES)} (default all)")
    parser.add_argument("--time", type=positive, default=800, help="of each run (default 800)")
    parser.add_argument("--settle", type=positive, default=100, help="time before (default 100)")
    arguments = parser.parse_args()
    if arguments.time < 10:
        parser.error(f"--time must be at least 10, not '{arguments.time:g}'")
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"there is no case '{min(unknown)}'")
    settings = {"time": arguments.time, "settle": arguments.settle}
    print("| case | slip length | density, worst layer | temperature, worst layer |")
    print("|---|---|---|---|")
    try:
        for name in arguments.cases or CASES:
            print(row(name, **settings), flush=True)
    except LammpsError as fault:
        fail(fault)


if __name__ == "__main__":
    main()
