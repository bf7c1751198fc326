#!/usr/bin/env python3
"""Check the plugin against every row of reference.csv. Exits with 1 if a value is missed.

Needs an `lmp` on PATH that finds the plugin, as after `. build/env.sh`.
"""

import argparse
import csv
import math
import sys
from pathlib import Path

import numpy as np

from lammps_shf.compare.errors import LammpsError
from lammps_shf.compare.measures import Estimate, block_means, diffusion_blocks, read_positions
from lammps_shf.examples import fail, lammps_run, positive

HERE = Path(__file__).parent
MEASURES = ("Tkin", "Tconf", "U/N", "Pex", "D")
SAMPLE_INTERVAL = 0.5
SAMPLES_PER_FRAME = 3  # as in the input's dump command
DIFFUSION_LAGS = (3, 9)
SHORTEST_TIME = 30  # leaves ten time origins for the longer lag
# In standard errors of the difference. There are over 150 values, and the errors are estimates too.
ALLOWED = 4

Row = dict[str, str]


def read_rows(path: Path) -> list[Row]:
    try:
        lines = path.read_text().splitlines()
    except OSError as fault:
        fail(f"cannot read '{path}': {fault.strerror}")
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    if not rows:
        fail(f"'{path}' has no rows")
    return rows


def measure(row: Row, time: float, seed: int) -> dict[str, Estimate]:
    dt = float(row["dt"])
    every = round(SAMPLE_INTERVAL / dt)
    settings = {name: row[name] for name in ("scheme", "dt", "gamma", "repulsion")}
    settings["shift"] = str(int(row["scheme"].startswith("shadow")))
    with lammps_run(HERE / "in.reference", **settings, time=time, every=every, seed=seed) as folder:
        _, kinetic, squares, laplacian, energy = block_means(np.loadtxt(folder / "samples")).T
        excess = block_means(np.loadtxt(folder / "pressures")[:, 1])
        positions = read_positions(folder / "positions")
    diffusion = diffusion_blocks(positions, SAMPLES_PER_FRAME * every * dt, DIFFUSION_LAGS)
    blocks = kinetic, squares / laplacian, energy, excess, diffusion
    return dict(zip(MEASURES, map(Estimate.from_blocks, blocks), strict=True))


def deviations(row: Row, measured: dict[str, Estimate]) -> dict[str, float]:
    """From the reference, in standard errors of the difference."""
    return {
        name: (ours.value - float(row[name])) / math.hypot(ours.error, float(row["error"]))
        for name, ours in measured.items()
        if row[name]
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", type=positive, default=400, help="of each run (default 400)")
    parser.add_argument(
        "--table", type=Path, default=HERE / "reference.csv", help="in place of reference.csv"
    )
    arguments = parser.parse_args()
    if arguments.time < SHORTEST_TIME:
        parser.error(f"--time must be at least {SHORTEST_TIME}, not '{arguments.time:g}'")

    print("Each cell: our value (standard error), and its deviation in standard errors")
    print(f"{'scheme':33}{'dt':>6}{'gamma':>6}{'A':>4}", end="")
    print("".join(f"{name:>22}" for name in MEASURES))
    scores: list[float] = []
    misses = []
    for seed, row in enumerate(read_rows(arguments.table), start=1):
        try:
            measured = measure(row, arguments.time, seed)
        except LammpsError as fault:
            fail(f"'{row['scheme']}' at dt {row['dt']} stopped: {fault}")
        deviation = deviations(row, measured)
        scores += deviation.values()
        cells = [
            f"{one.value:.4f} ({one.error:.4f}) {deviation.get(name, math.nan):+4.1f}".rjust(22)
            for name, one in measured.items()
        ]
        settings = f"{row['scheme']:33}{row['dt']:>6}{row['gamma']:>6}{row['repulsion']:>4}"
        print(settings + "".join(cells), flush=True)
        misses += [
            f"MISSED: {name} of '{row['scheme']}' at dt {row['dt']}, gamma {row['gamma']} is "
            f"{measured[name].value:.4f}, not {row[name]}"
            for name, score in deviation.items()
            if not abs(score) <= ALLOWED
        ]
    print(
        f"{len(scores) - len(misses)} of {len(scores)} values are within {ALLOWED} standard "
        f"errors; the root mean square deviation is {math.sqrt(np.mean(np.square(scores))):.2f}"
    )
    if misses:
        sys.exit("\n".join(misses))


if __name__ == "__main__":
    main()
