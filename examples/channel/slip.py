#!/usr/bin/env python3
"""Measure the slip, the layering and the temperature beside fix shf/wall, for several fluids.

Prints a table in Markdown. Needs an `lmp` on PATH that finds the plugin, as after
`. build/env.sh`.
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from profiles import Profile

from lammps_shf.compare.errors import LammpsError
from lammps_shf.examples import fail, lammps_run, positive

HERE = Path(__file__).parent
WALL = 4  # these two are those of in.couette
WALL_SPEED = 1

CASES: dict[str, dict[str, float | str]] = {
    "standard": {},
    "plane": {"dimension": 2},
    "long-step": {"dt": 0.08},
    "nve": {"fix": "nve", "dt": 0.02},
    "gw": {"fix": "shf gw", "dt": 0.04},
    "ba": {"fix": "shf ba", "dt": 0.06},
    "A-75": {"repulsion": 75, "dt": 0.03},
    "gamma-25": {"fix": "shf auto", "gamma": 25},
    "gamma-100": {"fix": "shf auto", "gamma": 100, "dt": 0.04},
    "A-0": {"repulsion": 0},
    "mixture": {"fluid": "mixture"},
    "melt": {"fluid": "melt"},
    "long-chains": {"fluid": "melt", "beads": 25},
    "bare": {"keywords": "bare yes"},
}


def chain(beads: int) -> str:
    """The text of a molecule file."""
    lines = ["A straight chain", "", f"{beads} atoms", f"{beads - 1} bonds", "", "Coords", ""]
    lines += [f"{bead + 1} 0 0 {bead / 2}" for bead in range(beads)]
    lines += ["", "Types", "", *(f"{bead + 1} 1" for bead in range(beads))]
    lines += ["", "Bonds", "", *(f"{bond} 1 {bond} {bond + 1}" for bond in range(1, beads))]
    return "\n".join(lines) + "\n"


def row(name: str, **settings: float) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        molecule = Path(scratch, "chain.mol")
        molecule.write_text(chain(int(CASES[name].get("beads", 10))))
        with lammps_run(
            HERE / "in.couette", molecule=molecule, **settings, **CASES[name]
        ) as folder:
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
