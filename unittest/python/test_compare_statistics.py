"""The measures and the rule of shf-compare, on made-up data with known answers."""

from dataclasses import replace

import numpy as np
import pytest

from lammps_shf.compare import flow, measures, verdict
from lammps_shf.compare.measures import Estimate
from lammps_shf.compare.methods import NVE, scheme
from lammps_shf.compare.verdict import Point

GW, BA = scheme("gw"), scheme("ba")
TOLERANCE = 0.02


def ladder(method, errors, noise=0.001, cost_per_step=1.0):
    """Points at dt 1, 2, 3... with the given errors in one measure; None is unstable."""
    return [
        Point(method, dt, "unstable")
        if error is None
        else Point(method, dt, cost=cost_per_step / dt, errors={"D": Estimate(error, noise)})
        for dt, error in enumerate(errors, start=1)
    ]


def choice(points):
    best = verdict.recommend(points, TOLERANCE)[-1]
    return best.method, best.dt


def test_a_zero_crossing_is_not_recommended():
    assert choice(ladder(GW, [-0.005, -0.015, -0.06, 0.0])) == (GW, 2)


def test_a_step_above_an_unstable_one_is_not_recommended():
    assert choice(ladder(GW, [0.0, None, 0.0])) == (GW, 1)


def test_cost_decides_and_not_the_step():
    points = ladder(NVE, [0, 0, 0], cost_per_step=7) + ladder(BA, [0, 0, 0.1])
    assert choice(points) == (BA, 2)


def test_one_measure_outside_is_enough_to_fail():
    errors = {"Tkin": Estimate(0.0, 0.001), "Tconf": Estimate(0.39, 0.001)}
    assert verdict.recommend([Point(GW, 0.1, cost=1, errors=errors)], TOLERANCE) == []


def test_noise_alone_does_not_fail_a_point():
    assert choice(ladder(GW, [0.04, -0.03, 0.2], noise=0.02)) == (GW, 2)


def test_a_step_on_the_edge_is_recommended_only_for_want_of_another():
    assert choice(ladder(BA, [0.01, 0.0195])) == (BA, 1)
    assert choice(ladder(BA, [0.0195])) == (BA, 1)


def test_each_loser_has_its_reason():
    points = ladder(BA, [0.01, 0.0195, 0.06, 0.0, None])
    assert [verdict.why_not(point, points, TOLERANCE) for point in points] == [
        "",
        "the error bar of D reaches 2.15%",
        "D is off by +6.0%",
        "the smaller step 3 fails",
        "unstable",
    ]


def test_one_disturbed_timing_does_not_change_the_costs():
    points = ladder(BA, [0] * 6)
    disturbed = [
        replace(point, cost=3 * point.cost) if point.dt == 5 else point for point in points
    ]
    costs = [point.cost for point in verdict.with_smooth_costs(disturbed)]
    assert costs == pytest.approx([point.cost for point in points])


def test_the_costs_of_auto_are_taken_as_measured():
    points = [replace(point, cost=1.0) for point in ladder(scheme("auto"), [0] * 6)]
    assert verdict.with_smooth_costs(points) == points


def test_only_close_calls_that_matter_are_repeated():
    points = ladder(BA, [0.0, 0.019, 0.021, 0.1, 0.02]) + ladder(NVE, [0.02], cost_per_step=7)
    repeated = verdict.worth_repeating(points, TOLERANCE)
    assert [(point.method, point.dt) for point in repeated] == [(BA, 2), (BA, 3)]


def test_blocking_finds_the_error_of_a_correlated_series():
    memory, length, trials = 0.8, 2000, 400
    series = np.random.default_rng(1).normal(size=(length, trials))
    for index in range(1, length):
        series[index] += memory * series[index - 1]
    errors = measures.standard_error(measures.block_means(series))
    exact = 1 / ((1 - memory) * np.sqrt(length))  # three times that of independent samples
    assert exact * (1 - 4 * errors.std() / errors.mean() / np.sqrt(trials)) < errors.mean()
    assert errors.mean() < 1.15 * exact


@pytest.mark.parametrize("dimension", [2, 3])
def test_diffusion_of_a_random_walk_in_a_moving_frame(dimension):
    diffusion, interval, atoms, trials = 0.3, 0.9, 50, 200
    steps = np.random.default_rng(2).normal(size=(trials, 110, atoms, dimension))
    walks = np.cumsum(np.sqrt(2 * diffusion * interval) * steps + 5.0, axis=1)
    estimates = [
        Estimate.from_blocks(measures.diffusion_blocks(w, interval, (2, 6))) for w in walks
    ]
    values = np.array([estimate.value for estimate in estimates])
    exact = diffusion * (1 - 1 / atoms)  # seen from the centre of mass
    assert values.mean() == pytest.approx(exact, abs=4 * values.std() / np.sqrt(trials))
    assert np.mean([estimate.error for estimate in estimates]) == pytest.approx(
        values.std(), rel=0.25
    )


@pytest.mark.parametrize("distance", [0.0, 0.03])
def test_noise_adds_nothing_to_the_distance_between_two_rdfs(distance):
    random = np.random.default_rng(3)
    squares = [
        measures.rdf_distance(
            random.normal(1 + distance, 0.06, (10, 20)), random.normal(1, 0.06, (40, 20)), 3
        ).value
        ** 2
        for _ in range(200)
    ]
    noise_share = 0.06**2 * (1 / 10 + 1 / 40)
    assert np.mean(squares) == pytest.approx(distance**2, abs=0.25 * noise_share)


FLOWS = {
    "rest": lambda x, y, z: (0, 0, 0),
    "lagging shear": lambda x, y, z: (0.5 * y - 4, 0, 0),
    "opposed streams": lambda x, y, z: (0, 0, 2 * np.sin(2 * np.pi * x / 12)),
    "pipe": lambda x, y, z: (0, 3 - ((x - 6) ** 2 + (z - 6) ** 2) / 12, 1),
}


@pytest.mark.parametrize("name", FLOWS)
def test_the_temperature_is_free_of_the_flow_and_of_its_fit(name):
    random, atoms, temperatures = np.random.default_rng(4), 300, []
    for _ in range(200):
        masses = random.choice([1e-26, 5e-26], atoms)
        positions = random.uniform(0, 12, (atoms, 3))
        velocities = random.normal(size=(atoms, 3)) * np.sqrt(1e-26 / masses)[:, None]
        for axis, speed in enumerate(FLOWS[name](*positions.T)):
            velocities[:, axis] += speed
        relative = velocities - np.average(velocities, axis=0, weights=masses)
        about_centre = masses @ (relative**2).sum(axis=1) / (3 * atoms - 3) / 1e-26
        temperatures.append(about_centre * flow.thermal_share(masses, positions, velocities, 1.0))
    assert np.mean(temperatures) == pytest.approx(1, abs=4 * np.std(temperatures) / np.sqrt(200))


@pytest.mark.parametrize("performance", ["Performance: 1 tau/day\n", ""])
def test_cost_is_cpu_time_of_the_fastest_stretch(performance):
    stretch = (
        "Loop time of {} on 2 procs for 40 steps with 3000 atoms\n\n"
        + performance
        + "{}% CPU use with 2 MPI tasks x 1 OpenMP threads\n"
    )
    output = "Loop time of 0.1 on 2 procs for 9 steps with 3000 atoms\n\n"
    output += stretch.format(2.0, 100.0) + stretch.format(4.0, 25.0)
    assert measures.best_cost(output, dt=0.05) == pytest.approx((1.0, 0.3))
