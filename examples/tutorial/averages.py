#!/usr/bin/env python3
"""Print the mean and the standard error of each column that `fix ave/time` wrote."""

import argparse
from pathlib import Path

from tables import read_table

from lammps_shf.compare.measures import Estimate, block_means


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="such as samples.txt")
    comments, rows = read_table(parser.parse_args().file)

    blocks = dict(zip(comments[1][1:], block_means(rows).T[1:], strict=True))
    if "c_config[1]" in blocks and "c_config[2]" in blocks:
        blocks["Tconf"] = blocks.pop("c_config[1]") / blocks.pop("c_config[2]")
    for name, column in blocks.items():
        mean = Estimate.from_blocks(column)
        print(f"{name:15} {mean.value:7.4f} +- {mean.error:.4f}")


if __name__ == "__main__":
    main()
