#!/usr/bin/env python3
"""Reproduce Figures 2 and 3 of arXiv:2203.12183: the damped Kubo oscillator's mean Hamiltonian.

Needs an `lmp` on PATH that finds the plugin, as after `. build/env.sh`.
"""

import argparse
import csv
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from tqdm import tqdm

from lammps_shf.compare.errors import LammpsError
from lammps_shf.compare.measures import Array
from lammps_shf.examples import fail, lammps_run, make_folder

TIME_STEP = 0.1
FIGURE_2_END = 200
SCHEMES = {
    "SV-AB-1": "ab1",
    "SV-AB-2": "ab2 lambda 0.7",
    "SV-AB-3": "ab3 lambda 0.3",
    "SV-AB-4": "ab4 alpha 0.5 beta 1 lambda 0.6",
    "SV-AB-5": "ab5 lambda1 0.3 lambda2 0.5",
    "SV-AB-6": "ab6 alpha 0.4 beta 1 lambda1 0.3 lambda2 0.4",
}


@dataclass(frozen=True)
class Series:
    """One scheme's mean Hamiltonian at every step."""

    time: Array
    mean: Array
    exact: Array
    standard_error: Array

    @property
    def error(self) -> Array:
        return self.mean - self.exact


def simulate(scheme: str, paths: int, time: int, halves: str) -> Series:
    script = Path(__file__).with_name("in.kubo")
    steps = round(time / TIME_STEP)
    try:
        with lammps_run(
            script, scheme=scheme, paths=paths, dt=TIME_STEP, steps=steps, halves=halves
        ) as folder:
            return Series(*np.loadtxt(folder / "means", usecols=(1, 2, 3, 4), unpack=True))
    except LammpsError as fault:
        fail(fault)


def write_csv(results: dict[str, Series], path: Path) -> None:
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["scheme", "time", "mean", "exact", "error", "standard_error"])
        for name, series in results.items():
            columns = series.time, series.mean, series.exact, series.error, series.standard_error
            for row in np.column_stack(columns):
                writer.writerow([name, *(f"{value:.9g}" for value in row)])


def panels(results: dict[str, Series], quantity: str) -> tuple[Figure, dict[str, Axes]]:
    """One panel for each scheme, since their curves would hide each other."""
    figure = Figure(figsize=(10, 5.5), layout="constrained")
    grid = figure.subplots(2, 3, sharex=True, sharey=True, squeeze=False)
    figure.supxlabel("time")
    figure.supylabel(quantity)
    by_name = dict(zip(results, grid.flat, strict=True))
    for name, axes in by_name.items():
        parameters = re.findall(r" ([a-z]+)(\d?) (\S+)", SCHEMES[name])
        symbols = [rf"$\{letter}_{{{index}}}$={value}" for letter, index, value in parameters]
        axes.set_title(f"{name}\n{', '.join(symbols)}", fontsize="medium")
    return figure, by_name


def plot_means(results: dict[str, Series], path: Path) -> None:
    figure, axes = panels(results, "mean Hamiltonian")
    for name, series in results.items():
        early = series.time <= FIGURE_2_END
        axes[name].plot(series.time[early], series.mean[early], linewidth=0.8, label="simulated")
        axes[name].plot(series.time[early], series.exact[early], "k--", linewidth=1, label="exact")
    figure.axes[0].legend()
    figure.savefig(path, dpi=100)


def plot_errors(results: dict[str, Series], path: Path) -> None:
    figure, axes = panels(results, "mean Hamiltonian, simulated minus exact")
    for name, series in results.items():
        axes[name].axhline(0, color="black", linewidth=0.5)
        axes[name].plot(series.time, series.error, linewidth=0.8)
        axes[name].ticklabel_format(axis="y", scilimits=(0, 0), useMathText=True)
    figure.savefig(path, dpi=100)


def print_summary(results: dict[str, Series]) -> None:
    print("Error in the mean Hamiltonian")
    print(f"{'scheme':8}{'largest':>10}{'at time':>10}{'last tenth':>12}{'standard error':>16}")
    for name, series in results.items():
        worst = np.argmax(np.abs(series.error))
        late = series.time >= 0.9 * series.time[-1]
        print(
            f"{name:8}{series.error[worst]:10.2e}{series.time[worst]:10.1f}"
            f"{series.error[late].mean():12.2e}{series.standard_error[late].mean():16.1e}"
        )


def count(word: str) -> int:
    if not word.isdecimal() or int(word) == 0:
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, not '{word}'")
    return int(word)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default="kubo-out", help="folder (default kubo-out)")
    parser.add_argument("--quick", action="store_true", help="500 paths to time 200")
    parser.add_argument("--paths", type=count, help="sample paths (default 2000)")
    parser.add_argument("--time", type=count, help="end time (default 2000)")
    parser.add_argument(
        "--halves",
        choices=["equal", "independent"],
        default="equal",
        help="the noise of the two halves of a step (default equal)",
    )
    arguments = parser.parse_args()
    paths = arguments.paths or (500 if arguments.quick else 2000)
    time = arguments.time or (200 if arguments.quick else 2000)
    make_folder(arguments.out)

    results = {
        name: simulate(scheme, paths, time, arguments.halves)
        for name, scheme in tqdm(SCHEMES.items(), unit="scheme", disable=None)
    }
    write_csv(results, arguments.out / "kubo.csv")
    plot_means(results, arguments.out / "figure2.png")
    plot_errors(results, arguments.out / "figure3.png")
    print_summary(results)
    print(f"Wrote figure2.png, figure3.png and kubo.csv in {arguments.out}")


if __name__ == "__main__":
    main()
