#!/usr/bin/env python3
"""Find the area per lipid and the stretch modulus from examples/bilayer; draw membrane.png."""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from tables import expect_heading, read_table

from lammps_shf.compare.measures import Estimate, block_means

LIPIDS = 100  # in each of the two layers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="such as series.txt")
    path = parser.parse_args().file
    comments, rows = read_table(path)
    expect_heading(path, comments, "v_area", "in.bilayer")
    step, area = rows[:, 0], rows[:, comments[-1].index("v_area")]

    per_lipid = Estimate.from_blocks(block_means(area / LIPIDS))
    variance = Estimate.from_blocks(block_means((area - area.mean()) ** 2))
    modulus = area.mean() / variance.value  # times kT, which is 1
    print(f"area per lipid  {per_lipid.value:.4f} +- {per_lipid.error:.4f}")
    print(f"stretch modulus {modulus:.0f} +- {modulus * variance.error / variance.value:.0f}")

    figure = Figure(figsize=(7, 3), layout="constrained")
    trace, histogram = figure.subplots(1, 2, sharey=True, width_ratios=(3, 1))
    trace.plot(step, area / LIPIDS, linewidth=0.5)
    trace.axhline(per_lipid.value, color="k", label="mean")
    trace.legend()
    trace.set(xlabel="step", ylabel="area per lipid", xlim=(0, step[-1]))
    histogram.hist(area / LIPIDS, bins=25, density=True, orientation="horizontal")
    width = np.sqrt(variance.value) / LIPIDS
    x = np.linspace(-3.5, 3.5)
    gaussian = np.exp(-(x**2) / 2) / (width * np.sqrt(2 * np.pi))
    histogram.plot(gaussian, per_lipid.value + width * x, "k-", label="Gaussian")
    histogram.legend(handlelength=1)
    histogram.set(xlabel="probability density")
    figure.savefig("membrane.png", dpi=90)


if __name__ == "__main__":
    main()
