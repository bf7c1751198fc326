#!/usr/bin/env python3
"""Pull rigid spheres along a slit, and plot their drag beside Faxén's result.

Each sphere's radius is taken from its drag in the bulk. Needs an `lmp` on PATH that finds the
plugin, as after `. build/env.sh`.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.polynomial import Polynomial

from lammps_shf.compare.errors import LammpsError
from lammps_shf.compare.measures import Estimate
from lammps_shf.examples import fail, lammps_run, make_folder, positive

VISCOSITY = 0.84  # see doc/validation.md
EDGE = 12
HALF_WIDTH = 4

# Mobilities over Stokes's: in the middle of a slit against radius / half width (Faxén, 1923), and
# in a periodic box against radius / edge (Hasimoto, 1959).
FAXEN = Polynomial([1, -1.004, 0, 0.418, 0.21, -0.169])
HASIMOTO = Polynomial([1, -2.837, 0, 4.19])

# In a periodic slit the sphere also drives a mean flow, which a wide slit would not have.
MOBILITY_OF_MEAN_FLOW = 3 * HALF_WIDTH / (16 * VISCOSITY * EDGE**2)


def stokes(radius: float) -> float:
    return float(1 / (6 * np.pi * VISCOSITY * radius))


def mobility(size: float, width: float, time: float) -> Estimate:
    script = Path(__file__).with_name("in.sphere")
    settings = {"radius": size, "width": width, "edge": EDGE, "pull": 2 * size, "time": time}
    with lammps_run(script, settle=min(time, 100), **settings) as out:
        return Estimate.from_blocks(np.loadtxt(out / "blocks.txt", usecols=1))


def radius_from(bulk_mobility: float) -> float:
    radii = np.linspace(HALF_WIDTH, 0.1, 1000)
    return float(np.interp(bulk_mobility, [stokes(a) * HASIMOTO(a / EDGE) for a in radii], radii))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", type=positive, default=20000, help="of each run (default 20000)")
    parser.add_argument("--out", type=Path, default=Path(), help="folder for wall-faxen.png")
    arguments = parser.parse_args()
    make_folder(arguments.out)

    figure = Figure(figsize=(5.5, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="radius / half width", ylabel="drag / Stokes's drag")
    ratios = np.linspace(0, 0.65)
    axes.plot(ratios, 1 / FAXEN(ratios), "k-", label="Faxén")
    points = []
    for size in (1.0, 1.5, 2.0, 2.5):
        with ThreadPoolExecutor() as pool:
            runs = [pool.submit(mobility, size, w, arguments.time) for w in (0, 2 * HALF_WIDTH)]
        try:
            bulk, slit = (run.result() for run in runs)
        except LammpsError as fault:
            fail(fault)
        radius = radius_from(bulk.value)
        spread = abs(radius_from(bulk.value + bulk.error) - radius)
        alone = slit.value - MOBILITY_OF_MEAN_FLOW
        drag = stokes(radius) / alone
        error = abs(drag) * float(np.hypot(slit.error / alone, spread / radius))
        print(
            f"beads within {size}: radius {radius:.2f} ({spread:.2f}), drag {drag:.2f} "
            f"({error:.2f}) against {1 / FAXEN(radius / HALF_WIDTH):.2f}",
            flush=True,
        )
        points.append((radius / HALF_WIDTH, drag, error, spread / HALF_WIDTH))
    x, y, y_error, x_error = np.transpose(points)
    axes.errorbar(x, y, y_error, x_error, fmt="o", label="DPD")
    axes.legend()
    figure.savefig(arguments.out / "wall-faxen.png", dpi=90)


if __name__ == "__main__":
    main()
