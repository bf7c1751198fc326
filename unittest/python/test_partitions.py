"""Replicas in the partitions of one job share a seed, and must not share their noise."""

import subprocess

import numpy as np
import pytest

START = """
lattice sc 3
region box block 0 10 0 10 0 10
create_box 1 box
create_atoms 1 box
mass 1 1
comm_modify vel yes
pair_style dpd/shf 1 0.9 7
pair_coeff * * 0 4.5
"""


@pytest.mark.parametrize("start", [START, "read_restart common\n"], ids=["fresh", "restart"])
def test_partitions_have_noise_of_their_own(tmp_path, start):
    (tmp_path / "in.first").write_text(START + "run 1\nwrite_restart common\n")
    subprocess.run(["lmp", "-in", "in.first"], cwd=tmp_path, check=True, capture_output=True)
    (tmp_path / "in.both").write_text(
        start + "variable n world 0 1\nrun 1\nwrite_dump all custom f.$n fx fy fz modify sort id\n"
    )
    command = ["mpirun", "-n", "2", "lmp", "-partition", "2x1", "-in", "in.both"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=60)
    one, other = (np.loadtxt(tmp_path / f"f.{n}", skiprows=9).ravel() for n in (0, 1))
    assert abs(np.corrcoef(one, other)[0, 1]) < 0.1
