"""Reads the files of `fix ave/time` and `fix ave/chunk` for the scripts of this folder."""

from pathlib import Path

import numpy as np

from lammps_shf.compare.measures import BLOCKS, Array
from lammps_shf.examples import fail


def read_table(path: Path) -> tuple[list[list[str]], Array]:
    """The words of each comment, and the rows that have a number for each heading in the last."""
    try:
        lines = path.read_text().splitlines()
        comments = [line.split()[1:] for line in lines if line.startswith("#")]
        if len(comments) < 2:
            raise ValueError("it lacks their headings")
        width = len(comments[-1])
        rows = [line for line in lines if not line.startswith("#") and len(line.split()) == width]
        if len(rows) < BLOCKS:
            fail(f"'{path}' has too few rows for an error bar; run for longer")
        return comments, np.loadtxt(rows, ndmin=2)
    except OSError as fault:
        fail(f"cannot read '{path}': {fault.strerror}")
    except ValueError as fault:
        fail(f"'{path}' is not from fix ave/time or ave/chunk: {fault}")


def expect_heading(path: Path, comments: list[list[str]], heading: str, source: str) -> None:
    if heading not in comments[-1]:
        fail(f"'{path}' has no column {heading}; give the file that {source} wrote")
