#!/usr/bin/env python3
"""Plot a drop's contact angle against the wall's affinity for it, beside Young's law.

Needs an `lmp` on PATH that finds the plugin, as after `. build/env.sh`.
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from lammps_shf.compare.errors import LammpsError
from lammps_shf.compare.measures import Estimate
from lammps_shf.examples import fail, lammps_run, make_folder, positive

Array = NDArray[np.float64]
HERE = Path(__file__).parent
LENGTH = 24  # these two are those of in.drop's box
HEIGHT = 10
BLOCKS = 10


def read_frames(path: Path) -> Array:
    """The x and z of each bead in each frame, with the drop moved to x = 0."""
    frames = path.read_text().split("ITEM: ATOMS x z\n")[1:]
    beads = np.array([frame.split("ITEM")[0].split() for frame in frames], dtype=float)
    beads = beads.reshape(len(frames), -1, 2)
    phase = np.exp(2j * np.pi * beads[..., 0] / LENGTH)
    beads[..., 0] = np.angle(phase / phase.mean(axis=1, keepdims=True)) * LENGTH / (2 * np.pi)
    return beads


def contact_angle(frames: Array) -> float:
    """Of the circle that fits the drop's width in each layer, away from the wall and the top."""
    counts, edges = np.histogram(frames[..., 1], bins=4 * HEIGHT, range=(0, HEIGHT))
    z = (edges[1:] + edges[:-1]) / 2
    x = frames[..., 0]
    # The middle of the drop gives the density, and so the count of a layer gives its width.
    core = (abs(x) < 1) & (abs(frames[..., 1] - 1.25) < 0.5)
    half_width = counts / (0.25 * core.sum())
    fitted = (z > 0.75) & (half_width > 0.5 * half_width.max())
    slope, offset = np.polyfit(z[fitted], half_width[fitted] ** 2 + z[fitted] ** 2, 1)
    centre = slope / 2
    return float(np.degrees(np.arccos(np.clip(-centre / np.sqrt(offset + centre**2), -1, 1))))


def drop_angle(**settings: float) -> Estimate:
    with lammps_run(HERE / "in.drop", **settings) as folder:
        frames = read_frames(folder / "drop.dump")
    return Estimate.from_blocks(
        np.array([contact_angle(b) for b in np.array_split(frames, BLOCKS)])
    )


def tension(**settings: object) -> Estimate:
    with lammps_run(HERE / "in.tension", **settings) as folder:
        return Estimate.from_blocks(np.loadtxt(folder / "blocks.txt")[:, 1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--affinities", type=float, nargs="+", default=[-0.2, -0.1, 0, 0.1, 0.2])
    parser.add_argument("--time", type=positive, default=2000, help="of each run (default 2000)")
    parser.add_argument("--settle", type=positive, default=300, help="of a drop (default 300)")
    parser.add_argument("--seed", type=int, default=1618)
    parser.add_argument("--out", type=Path, default=Path(), help="folder for wall-wetting.png")
    arguments = parser.parse_args()
    if arguments.time < 10:
        parser.error(f"--time must be at least 10, not '{arguments.time:g}'")
    make_folder(arguments.out)
    settings = {"time": arguments.time, "seed": arguments.seed}

    affinities = sorted(arguments.affinities)
    drops, young = [], []
    try:
        between = tension(surface="liquid", **settings)
        neutral = tension(**settings)
        print(f"The liquids' tension is {between.value:.2f} ({between.error:.2f}).\n")
        print("| affinity | the drop's angle | Young's law |\n|---|---|---|")
        for affinity in affinities:
            wall = tension(affinity=affinity, **settings) if affinity else neutral
            cosine = np.clip((neutral.value - wall.value) / between.value, -1, 1)
            young.append(np.degrees(np.arccos(cosine)))
            drops.append(drop_angle(affinity=affinity, settle=arguments.settle, **settings))
            angle = f"{drops[-1].value:.1f} ({drops[-1].error:.1f})"
            print(f"| {affinity:g} | {angle} | {young[-1]:.1f} |", flush=True)
    except LammpsError as fault:
        fail(fault)

    figure = Figure(figsize=(5.5, 4), layout="constrained")
    axes = figure.add_subplot(xlabel="affinity", ylabel="contact angle (degrees)")
    axes.plot(affinities, young, "k.-", label="Young's law, from flat surfaces")
    errors = [drop.error for drop in drops]
    axes.errorbar(affinities, [drop.value for drop in drops], errors, fmt="o", label="drop")
    axes.legend()
    figure.savefig(arguments.out / "wall-wetting.png", dpi=90)


if __name__ == "__main__":
    main()
