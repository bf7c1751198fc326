#!/usr/bin/env python3
"""Run the flows through a slit, a pipe and an array of cylinders, and plot them beside Stokes flow.

Needs an `lmp` on PATH that finds the plugin, as after `. build/env.sh`.
"""

import argparse
import re
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from profiles import Profile

from lammps_shf.compare.errors import LammpsError
from lammps_shf.compare.measures import Estimate
from lammps_shf.examples import fail, lammps_run, make_folder, positive

HERE = Path(__file__).parent
DENSITY = 3
VISCOSITY = 0.84  # see doc/validation.md

# F / (viscosity U) against the fraction of solid, for a square array of cylinders: Table 1 of
# Sangani and Acrivos (1982), as quoted by the test cylinders.c of the Basilisk flow solver.
STOKES_DRAG = {0.05: 15.56, 0.1: 24.83, 0.2: 51.53, 0.3: 102.90, 0.4: 217.89}


def force_over_drive(folder: Path) -> str:
    return str(re.findall(r"force/drive ([-\d.]+)", (folder / "log.lammps").read_text())[-1])


def poiseuille(name: str, flow: Axes, layers: Axes, settings: dict[str, float]) -> None:
    is_pipe = name == "pipe"
    wall, push = (4, 0.08) if is_pipe else (5, 0.03)
    with lammps_run(HERE / ("in.pipe" if is_pipe else "in.channel"), push=push, **settings) as out:
        profile = Profile.read(out / "profile.txt", wall)
        balance = force_over_drive(out)
    slip = profile.slip()
    print(
        f"{name}: slip {slip.value:+.3f} ({slip.error:.3f}), worst layer's density "
        f"{profile.worst_layer(profile.density):+.1%} and temperature "
        f"{profile.worst_layer(profile.temperature):+.1%}, force/drive {balance}",
        flush=True,
    )

    x = np.linspace(0 if is_pipe else -wall, wall)
    exact = DENSITY * push * (wall**2 - x**2) / ((4 if is_pipe else 2) * VISCOSITY)
    flow.plot(x, exact, "k-", label="Poiseuille flow, no slip")
    flow.plot(profile.position, profile.speed.mean(axis=0), "o", markersize=4, label="DPD")
    flow.set(title=name.capitalize(), ylabel="speed", ylim=(0, None))
    flow.legend(loc="lower left" if is_pipe else "lower center")
    layers.axhline(1, color="k", linewidth=0.8)
    for label, blocks in (("density", profile.density), ("temperature", profile.temperature)):
        layers.plot(profile.position, profile.relative(blocks), ".-", label=label)
    layers.set(xlabel="r" if is_pipe else "z", ylabel="over the bulk's", ylim=(0.9, 1.1))
    layers.legend(loc="upper center", ncols=2)


def cylinders(axes: Axes, settings: dict[str, float]) -> None:
    axes.semilogy(STOKES_DRAG.keys(), STOKES_DRAG.values(), "k-", label="Sangani and Acrivos")
    for fraction in (0.2, 0.3, 0.4):
        exact = STOKES_DRAG[fraction]
        with lammps_run(HERE / "in.cylinders", fraction=fraction, guess=exact, **settings) as out:
            _, speed, force = np.loadtxt(out / "blocks.txt", unpack=True)
            balance = force_over_drive(out)
        # The force is steady, and nearly all of the noise is in the speed.
        mean = Estimate.from_blocks(speed)
        drag = force.mean() / (VISCOSITY * mean.value)
        error = abs(drag * mean.error / mean.value)
        print(
            f"cylinders at {fraction}: drag {drag:.1f} ({error:.1f}) against {exact:.1f}, "
            f"force/drive {balance}",
            flush=True,
        )
        axes.errorbar(fraction, drag, error, fmt="C0o", label="DPD" if fraction == 0.2 else None)
    axes.set(title="Square array of cylinders", xlabel="fraction of solid", ylabel="drag, F / μU")
    axes.legend()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", type=positive, default=600, help="of each run (default 600)")
    parser.add_argument("--settle", type=positive, default=150, help="time before (default 150)")
    parser.add_argument("--out", type=Path, default=Path(), help="folder for wall-flows.png")
    arguments = parser.parse_args()
    if arguments.time < 1:
        parser.error(f"--time must be at least 1, not '{arguments.time:g}'")
    make_folder(arguments.out)
    settings = {"time": arguments.time, "settle": arguments.settle}

    figure = Figure(figsize=(11, 5), layout="constrained")
    grid = figure.add_gridspec(2, 3, height_ratios=(2, 1))
    try:
        for column, name in enumerate(("slit", "pipe")):
            flow = figure.add_subplot(grid[0, column])
            poiseuille(name, flow, figure.add_subplot(grid[1, column], sharex=flow), settings)
        cylinders(figure.add_subplot(grid[:, 2]), settings)
    except LammpsError as fault:
        fail(fault)
    figure.savefig(arguments.out / "wall-flows.png", dpi=90)


if __name__ == "__main__":
    main()
