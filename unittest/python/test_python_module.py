"""LAMMPS's Python module, as build/env.sh provides it. .ci/packaging tries it after pip."""

import re
import subprocess
from pathlib import Path

import pytest
from pytest import approx

EXAMPLE = Path(__file__).parents[2] / "examples/python/compress.py"
EXACT_PRESSURE = 23.65  # Monte Carlo at density 3; see examples/reference/reference.csv
HEADER_PRESSURES = [42.3, 66.3]  # what the example's header promises at the other densities


def output_of(command, folder):
    run = subprocess.run(
        command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=300
    )
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


@pytest.mark.parametrize("python", ["python", "python3"])
def test_the_module_has_the_plugin(tmp_path, python):
    program = "from lammps import lammps; print('found:', lammps().has_style('pair', 'dpd/shf'))"
    assert "found: True" in output_of([python, "-c", program], tmp_path)


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_example_gives_the_pressure(tmp_path, ranks):
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    output = output_of([*launcher, "python3", EXAMPLE, "--steps", "300"], tmp_path)
    assert f"Ranks: {ranks}\n" in output
    pressures = [float(word) for word in re.findall(r"pressure (\S+)", output)]
    assert pressures == approx([EXACT_PRESSURE, *HEADER_PRESSURES], rel=0.01)
