"""Each example, run briefly. Tolerances are about four standard errors of so short a run."""

import csv
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from pytest import approx

from lammps_shf.examples import lammps_run

EXAMPLES = Path(__file__).parents[2] / "examples"
EXACT_ENERGY = 4.545  # Monte Carlo; see examples/reference/reference.csv
VISCOSITY = 0.845  # see doc/validation.md


def summary(folder):
    """The named numbers on an input's closing line."""
    log = (folder / "log.lammps").read_text()
    words = re.findall(r"^(?:Averages|Final): (.*)", log, re.MULTILINE)[-1].split()
    return dict(zip(words[::2], map(float, words[1::2]), strict=True))


def averages(name, **variables):
    with lammps_run(EXAMPLES / name, **variables) as folder:
        assert "the timestep is too long" not in (folder / "log.lammps").read_text()
        return summary(folder)


def script(name, *arguments):
    command = [sys.executable, EXAMPLES / name, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_the_index_names_every_folder():
    index = (EXAMPLES / "README.md").read_text()
    folders = {path.name for path in EXAMPLES.glob("[a-z]*") if path.is_dir()}
    assert set(re.findall(r"^\| \[(\w+)\]", index, re.MULTILINE)) == folders


def test_fluid_is_accurate_under_shadow_and_not_under_the_algorithm_of_fix_nve():
    result = averages("fluid/in.fluid", steps=200)
    assert result == approx({"Tkin": 1.010, "Tconf": 1.003, "U/N": 4.546}, abs=0.025)
    assert averages("fluid/in.fluid", steps=200, scheme="gw lambda 0.5")["Tconf"] > 1.27


@pytest.mark.parametrize(
    ("name", "settings", "expected"),
    [
        ("melt", {"molecule": EXAMPLES / "melt/chain.mol"}, {"radius": (1.221, 0.04)}),
        ("membrane", {"molecule": EXAMPLES / "bilayer/lipid.mol"}, {"thickness": (6.467, 0.12)}),
        (
            "chains",
            {"molecule": EXAMPLES / "chains/rod.mol"},
            {"bond": (0.617, 0.015), "angle": (1.019, 0.03)},
        ),
        ("colloids", {"steps": 4000}, {"diffusion": (7.3, 1)}),
        ("electrolyte", {}, {"coulomb": (-0.627, 0.04), "pressure": (23.62, 0.12)}),
        ("slab", {}, {"density": (6.717, 0.1), "tension": (9.3, 1.5)}),
    ],
)
def test_a_short_run_is_near_the_result_of_a_short_step(name, settings, expected):
    result = averages(f"{name}/in.{name}", **{"settle": 500, "steps": 400} | settings)
    assert result["Tkin"] == approx(1.01, abs=0.035)
    for measure, (value, tolerance) in expected.items():
        assert result[measure] == approx(value, abs=tolerance)


def test_validation_has_a_row_for_each_step():
    run = script("validation/compare.py", "mixture", "--scale", "0.002")
    temperatures = [float(cell) for cell in re.findall(r"` \| \S+ \| (\S+)", run.stdout)]
    assert temperatures[1:] == approx([1.008, 1.010, 1.127], abs=0.04), run.stderr
    assert "no system 'soup'" in script("validation/compare.py", "soup").stderr


def test_high_friction_stays_accurate():
    result = averages("friction/in.friction", steps=150)
    assert result == approx({"Tkin": 1.0, "Tconf": 1.003, "U/N": EXACT_ENERGY}, abs=0.04)


def test_mixture_stays_demixed_under_tension():
    with lammps_run(EXAMPLES / "mixture/in.mixture", settle=100, steps=300) as folder:
        assert summary(folder)["tension"] == approx(2.0, abs=0.5)
        z, density = np.loadtxt(folder / "profile.txt", skiprows=4, usecols=(1, 3), unpack=True)
    assert density[abs(z - 8) < 2].mean() == approx(3, abs=0.1)
    assert density[abs(z - 8) > 6].mean() < 0.05


def test_blocks_separate_only_if_they_repel():
    melt = EXAMPLES / "lamellae/in.lamellae"
    settings = {"chain": melt.with_name("diblock.mol"), "steps": 150}
    with lammps_run(melt, **settings) as folder:
        assert summary(folder)["contacts"] < 0.25
        assert imread(folder / "lamellae.ppm").std() > 0
    assert averages(melt, **settings, repulsion=25)["contacts"] > 0.35


def test_viscosity_inputs_print_it():
    for name in ("in.shear", "in.poiseuille"):
        result = averages(f"viscosity/{name}", time=40)
        assert result["viscosity"] == approx(VISCOSITY, abs=0.075)
        assert result["Tkin"] == approx(1.02, abs=0.018)  # the flow heats the fluid


def test_viscosity_comparison_covers_every_scheme():
    run = script("viscosity/compare.py", "--time", "4", "--settle", "1")
    found = [float(value) for value in re.findall(r"(\d\.\d+) \(\d\.\d+\)", run.stdout)]
    assert len(found) == 17, run.stderr
    assert np.mean(found) == approx(VISCOSITY, abs=0.07)


def test_reference_check_passes_a_right_row_and_names_a_wrong_value(tmp_path):
    lines = (EXAMPLES / "reference/reference.csv").read_text().splitlines()
    heading = next(line for line in lines if line.startswith("source"))
    row = next(line for line in lines if ",0.1," in line)
    table = tmp_path / "table.csv"

    table.write_text(f"{heading}\n{row}\n")
    run = script("reference/check.py", "--time", "30", "--table", table)
    assert run.returncode == 0, run.stdout + run.stderr
    assert "5 of 5 values" in run.stdout

    table.write_text(f"{heading}\n{row.replace('1.387', '1.3')}\n")
    run = script("reference/check.py", "--time", "30", "--table", table)
    assert run.returncode == 1
    assert re.findall(r"MISSED: (\S+)", run.stderr) == ["Tconf"]


def test_temperature_figures_record_an_unstable_step(tmp_path):
    out = tmp_path / "with space"
    run = script("paper/temperature.py", "--dt", "0.07", "0.5", "--time", "4", "--out", out)
    assert run.returncode == 0, run.stderr
    for figure in ("figure4.png", "figure5.png"):
        assert imread(out / figure).std() > 0
    with (out / "temperature.csv").open() as file:
        rows = {(row["scheme"], row["dt"]): row for row in csv.DictReader(file)}
    dip = rows["ab4 alpha 0.9 beta 1 lambda 1", "0.07"]
    assert float(dip["Tkin"]) == approx(0.937, abs=0.025)
    assert float(dip["Tconf"]) == approx(1.083, abs=0.035)
    assert "unstable" in rows["ba lambda 1", "0.5"]["failure"]


@pytest.mark.parametrize(
    "name", ["reference/check.py", "viscosity/compare.py", "paper/temperature.py"]
)
def test_scripts_refuse_a_bad_time(name):
    assert "not '-1'" in script(name, "--time=-1").stderr
    assert "at least" in script(name, "--time=0.5").stderr
