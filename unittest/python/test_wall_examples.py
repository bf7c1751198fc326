"""The examples with walls, run briefly. Tolerances are about four standard errors."""

import re

import numpy as np
from matplotlib.image import imread
from pytest import approx
from test_examples import EXAMPLES, script, summary

from lammps_shf.examples import lammps_run


def numbers_after(word, text):
    return [float(number) for number in re.findall(rf"{word} ([-+\d.]+)", text)]


def test_the_pipe_has_poiseuille_flow_and_no_layers():
    with lammps_run(EXAMPLES / "channel/in.pipe", settle=60, time=120) as folder:
        result = summary(folder)
        rows = [line.split() for line in (folder / "profile.txt").read_text().splitlines()[3:]]
    # A slip of 0.1 would add a tenth to the speed.
    assert result["speed"] == approx(3 * 0.08 * 4**2 / (8 * 0.84), abs=0.05)
    assert result["force/drive"] == approx(1, abs=0.02)
    layers = np.array([row[-2:] for row in rows if len(row) > 3], dtype=float).reshape(10, 16, 2)
    density, temperature = layers.mean(axis=0)[-6:].T
    assert density == approx(3, rel=0.05)
    assert temperature == approx(1.01, abs=0.04)


def test_the_flows_end_in_a_plot(tmp_path):
    run = script("channel/flows.py", "--time", "12", "--settle", "12", "--out", tmp_path)
    assert run.returncode == 0, run.stderr
    assert imread(tmp_path / "wall-flows.png").std() > 0
    assert len(numbers_after("drag", run.stdout)) == 3
    assert len(numbers_after("slip", run.stdout)) == 2


def test_a_dense_array_of_cylinders_has_nearly_the_drag_of_stokes_flow():
    stokes = 217.89
    settings = {"fraction": 0.4, "guess": stokes, "settle": 30, "time": 600}
    with lammps_run(EXAMPLES / "channel/in.cylinders", **settings) as folder:
        _, speed, force = np.loadtxt(folder / "blocks.txt", unpack=True)
    # The gaps are 2.4 cutoffs wide, for which the manual gives an excess of 8%.
    assert force.mean() / (0.84 * speed.mean() * stokes) == approx(1.08, abs=0.05)


def test_a_sphere_in_a_slit_has_the_drag_of_faxen():
    def mobility(width):
        settings = {"width": width, "edge": 7, "time": 4000, "settle": 30}
        with lammps_run(EXAMPLES / "channel/in.sphere", **settings) as folder:
            return 6 * np.pi * 0.84 * summary(folder)["mobility"]

    bulk = mobility(0)
    radius = 1.0
    for _ in range(5):  # Hasimoto
        radius = 1 / (bulk + 2.837 / 7 - 4.19 * radius**2 / 7**3)
    slit = mobility(5) - 6 * np.pi * 3 * 2.5 / (16 * 7**2)  # less the mean flow
    faxen = np.polyval([-0.169, 0.21, 0.418, 0, -1.004, 1], radius / 2.5)
    # The standard error is 0.06, and the ratio would be 1.7 without walls.
    assert slit * radius / faxen == approx(1, abs=0.24)


def test_the_spheres_end_in_a_plot(tmp_path):
    run = script("channel/faxen.py", "--time", "6", "--out", tmp_path)
    assert run.returncode == 0, run.stderr
    assert imread(tmp_path / "wall-faxen.png").std() > 0
    assert len(numbers_after("against", run.stdout)) == 4


def test_the_table_of_slip_shows_the_layers_at_a_bare_wall():
    run = script("channel/slip.py", "bare", "--time", "10", "--settle", "5")
    assert float(re.findall(r"\| ([-+\d.]+)%", run.stdout)[0]) > 50, run.stderr
    assert "no case 'soup'" in script("channel/slip.py", "soup").stderr


def test_the_brush_screens_the_floor_from_the_flow():
    chain = EXAMPLES / "melt/chain.mol"
    with lammps_run(EXAMPLES / "brush/in.brush", molecule=chain, settle=50, time=30) as folder:
        assert summary(folder)["height"] == approx(3.5, abs=0.5)
        rows = [line.split() for line in (folder / "profile.txt").read_text().splitlines()[3:]]
    speed = np.array([row[3] for row in rows if len(row) > 3], dtype=float).reshape(10, 40)
    assert speed[:, :8].mean() == approx(0, abs=0.1)
    assert speed[:, -2:].mean() == approx(0.95, abs=0.1)


def test_a_drop_follows_youngs_law_from_a_right_angle_on_a_neutral_wall(tmp_path):
    words = ["--affinities", "0", "0.2", "--time", "400", "--settle", "150", "--out"]
    run = script("wetting/angles.py", *words, tmp_path)
    assert run.returncode == 0, run.stderr
    assert imread(tmp_path / "wall-wetting.png").std() > 0
    rows = re.findall(r"\| ([\d.]+) \([\d.]+\) \| ([\d.]+) \|", run.stdout)
    (neutral, _), (wetting, young) = np.array(rows, dtype=float)
    assert neutral == approx(90, abs=10)
    assert wetting == approx(young, abs=12)
    assert young == approx(55, abs=6)


def test_the_table_of_slip_has_two_dimensions_and_chains_of_any_length():
    run = script("channel/slip.py", "plane", "long-chains", "--time", "40", "--settle", "40")
    layers = [float(word) for word in re.findall(r"\) \| ([-+\d.]+)%", run.stdout)]
    assert layers == approx([0, 0], abs=12), run.stderr
