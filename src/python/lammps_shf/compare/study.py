"""The course of a comparison: see what applies, choose the steps, sweep, settle close calls."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from . import inputs, mdpd, verdict
from .errors import CompareError, LammpsError
from .inputs import Plan, Run
from .measures import Outcome, thermo_table
from .methods import IMPLICIT_BA, MVV, NVE, PLUGIN_NVE, SHARDLOW, Method
from .runner import Runner
from .script.system import DPD_STYLES, System
from .verdict import Point, Reference

# Times in this file are multiples of Plan.time_unit.
_SMALL_STEP = 0.01  # costly, so it is for the reference and for methods that fail all the others
_DEFAULT_STEPS = (0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1)
_PROBED_STEP = 0.08
_PROBE_LENGTH = 200
_MAX_PROBES = 12
_MIN_STEPS_PER_RUN = 10
_MAX_REPLICAS = 4
_MAX_EXTRA_RUNS = 16


@dataclass(frozen=True)
class Request:
    methods: Sequence[Method]
    time_steps: Sequence[float] | None
    duration: float | None
    tolerance: float


@dataclass(frozen=True)
class Comparison:
    system: System
    plan: Plan
    tolerance: float
    reference_run: Run
    reference: Reference
    points: Sequence[Point]
    not_applicable: dict[Method, str]
    notes: Sequence[str]


def compare(system: System, request: Request, runner: Runner) -> Comparison:
    notes = list(system.notes)
    has_config_temperature = _check_system(system, runner, notes)
    obstacles = _find_obstacles(system, [*request.methods, IMPLICIT_BA], runner)
    methods = [method for method in request.methods if method not in obstacles]
    reference_method = next(m for m in (IMPLICIT_BA, PLUGIN_NVE, NVE) if m not in obstacles)

    unit = _find_time_unit(system, reference_method, runner)
    time_steps = sorted(set(request.time_steps or [_tidy(unit * h) for h in _DEFAULT_STEPS]))
    # Error bars go as one over the root of atoms times time.
    duration = request.duration or _tidy(unit * min(max(1.5e5 / system.state.atoms, 40), 400), 2)
    if duration < _MIN_STEPS_PER_RUN * time_steps[-1]:
        raise CompareError(
            f"a time of {duration:g} is too short for a step of {time_steps[-1]:g}; "
            f"give --time {_MIN_STEPS_PER_RUN * time_steps[-1]:g} or more, or a smaller --dt"
        )
    plan = Plan(unit, duration, has_config_temperature, has_diffusion=not system.is_driven)
    if plan.has_diffusion and plan.diffusion_lags[1] < 2 * unit:
        notes.append(f"D comes from lags too short for diffusion; it needs --time {40 * unit:g}.")
    reference_dt = min(unit * _SMALL_STEP, time_steps[0])
    if reference_method != IMPLICIT_BA:  # the error of fix nve is of first order
        reference_dt /= 4
    reference_run = Run(reference_method, _tidy(reference_dt))

    sweep = _Sweep(plan, runner)
    # The replicas are numbered apart from those of the same method and step as a candidate.
    replicas = [Run(reference_method, reference_run.dt, 100 + i) for i in range(_MAX_REPLICAS)]
    outcomes = runner.map("Reference  ", partial(runner.sample, plan), replicas)
    if failure := next((outcome.failure for outcome in outcomes if outcome.failure), ""):
        raise CompareError(
            f"the reference run at a step of {reference_run.dt:g} gave no result ({failure}); "
            "add a smaller step to --dt"
        )
    reference = Reference(system, outcomes, request.tolerance)
    sweep.add("Comparing  ", [Run(method, dt) for method in methods for dt in time_steps])
    if not request.time_steps:
        sweep.add_smaller_step(_tidy(unit * _SMALL_STEP), reference, request.tolerance)
    sweep.settle_close_calls(reference, request.tolerance)
    return Comparison(
        system=system,
        plan=plan,
        tolerance=request.tolerance,
        reference_run=reference_run,
        reference=reference,
        points=sweep.points(reference),
        not_applicable={m: obstacles[m] for m in request.methods if m in obstacles},
        notes=[*notes, *reference.notes],
    )


class _Sweep:
    """The outcomes so far, by method and time step."""

    def __init__(self, plan: Plan, runner: Runner) -> None:
        self._plan = plan
        self._runner = runner
        self._outcomes: dict[Method, dict[float, list[Outcome]]] = {}

    def add(self, title: str, runs: Sequence[Run]) -> None:
        outcomes = self._runner.map(title, partial(self._runner.sample, self._plan), runs)
        for run, outcome in zip(runs, outcomes, strict=True):
            self._outcomes.setdefault(run.method, {}).setdefault(run.dt, []).append(outcome)

    def points(self, reference: Reference) -> list[Point]:
        points = []
        for method, by_step in self._outcomes.items():
            ladder = [reference.judge(method, dt, by_step[dt]) for dt in sorted(by_step)]
            points += verdict.with_smooth_costs(ladder)
        return points

    def add_smaller_step(self, dt: float, reference: Reference, tolerance: float) -> None:
        """Give another chance to each method that fails at its smallest step."""
        firsts = {point.method: point for point in reversed(self.points(reference))}
        runs = [Run(m, dt) for m, point in firsts.items() if not verdict.passes(point, tolerance)]
        if runs:
            self.add("Small step ", runs)

    def settle_close_calls(self, reference: Reference, tolerance: float) -> None:
        budget = _MAX_EXTRA_RUNS
        while budget > 0:
            close = verdict.worth_repeating(self.points(reference), tolerance)
            runs = [Run(p.method, p.dt, p.replicas) for p in close if p.replicas < _MAX_REPLICAS]
            if not runs:
                return
            self.add("Close calls", runs[-budget:])
            budget -= len(runs)


def _small_step(system: System) -> float:
    return _tidy(min(system.state.time_step, 0.01 * system.crossing_time))


def _check_system(system: System, runner: Runner, notes: list[str]) -> bool:
    """Make sure that the system can be rebuilt, and say if it has a configurational temperature."""
    run = Run(NVE, _small_step(system))
    if obstacle := _try_method(system, runner, run):
        raise CompareError(
            f"the system of the script's last run cannot be rebuilt from a restart file: {obstacle}"
        )
    try:
        runner.execute("check-config", inputs.trial_input(system, run, 0, config_temperature=True))
    except LammpsError as error:
        if "Unrecognized compute style" in str(error):
            raise CompareError(
                "LAMMPS has not loaded the plugin; set LAMMPS_PLUGIN_PATH to the directory of "
                "shfplugin.so, or name the LAMMPS that it was built for with --lmp"
            ) from error
        cause = re.split(r", and |\. ", str(error))[0]  # its remedy is for the compute's own users
        notes.append(f"The configurational temperature is not measured. {cause}.")
        return False
    return True


def _find_obstacles(system: System, methods: Sequence[Method], runner: Runner) -> dict[Method, str]:
    """The reason for each method that does not apply."""
    runs = [Run(method, _small_step(system)) for method in dict.fromkeys([*methods, PLUGIN_NVE])]
    reasons = runner.map("Checking   ", partial(_try_method, system, runner), runs)
    return {run.method: reason for run, reason in zip(runs, reasons, strict=True) if reason}


def _try_method(system: System, runner: Runner, run: Run) -> str | None:
    if run.method == SHARDLOW and (obstacle := _obstacle_to_shardlow(system)):
        return obstacle
    needs_mdpd = run.method == MVV and mdpd.is_missing(system)
    if needs_mdpd and (obstacle := mdpd.obstacle(system)):
        return obstacle
    try:
        if needs_mdpd:
            runner.execute("export", inputs.export_input(system, run.dt))
            mdpd.convert(system)
        output = runner.execute(f"check-{run.method.slug}", inputs.trial_input(system, run, 2))
    except LammpsError as error:
        return str(error)
    if run.method.uses_plugin and "\nSHF:" not in output:
        return "the plugin's pair style did not take the place of the stock one"
    energy, expected = thermo_table(output)["c_shf_energy"][0], system.state.energy
    # LAMMPS writes coefficients with six digits.
    allowed = 1e-4 * max(abs(expected), system.state.atoms * system.thermal_energy)
    if not abs(energy - expected) <= allowed:
        return f"its potential energy is {energy:.6g} where the script's is {expected:.6g}"
    return None


def _obstacle_to_shardlow(system: System) -> str | None:
    """What LAMMPS would refuse obscurely, or not at all."""
    if any(word in DPD_STYLES and word != "dpd" for word in system.pair_style.words):
        return "it needs pair_style dpd/fdt, which can stand in for plain dpd only"
    if system.state.is_triclinic:
        return "it does not work in a triclinic box"
    if system.frozen_groups or system.moved_groups != ["all"]:
        return "it changes the velocity of every atom, whatever its group and despite fix setforce"
    return None


def _find_time_unit(system: System, method: Method, runner: Runner) -> float:
    """The crossing time, or less where stiff forces make the usual DPD steps blow up."""
    for unit in _round_numbers_below(1.5 * system.crossing_time):
        run = Run(method, _tidy(_PROBED_STEP * unit))
        try:
            output = runner.execute("check-step", inputs.trial_input(system, run, _PROBE_LENGTH))
        except LammpsError:
            continue
        first, last = thermo_table(output)["c_shf_kinetic"][[0, -1]]
        if last < 1.5 * max(first, system.temperature):
            return unit
    raise CompareError(
        "the system heats up or blows up at every time step; let the script equilibrate it for "
        "longer (--max-steps)"
    )


def _round_numbers_below(limit: float) -> Iterator[float]:
    top = math.floor(math.log10(limit))
    numbers = (_tidy(d * 10.0**power) for power in range(top, top - 9, -1) for d in (5, 2, 1))
    yield from [number for number in numbers if number <= limit][:_MAX_PROBES]


def _tidy(number: float, digits: int = 6) -> float:
    return float(f"{number:.{digits}g}")
