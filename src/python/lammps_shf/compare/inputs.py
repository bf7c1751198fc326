"""The LAMMPS input of one run: the user's system under one method at one time step."""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from . import mdpd
from .methods import MVV, NVE, SHARDLOW, Method
from .script.syntax import Command
from .script.system import ENERGY_COMPUTE, RESTART_FILE, System, seed_positions

MOVED_GROUP = "shf_moved"
_MEASURED_GROUP = "shf_measured"

RDF_BINS = 20
SKINS = (0.0, 0.3)  # in cutoffs; each method is timed with both and credited with the better
TIMINGS_PER_SKIN = 2
TIMED_STEPS = 40
_MAX_TRACED_ATOMS = 5000


@dataclass(frozen=True)
class Run:
    method: Method
    dt: float
    replica: int = 0

    @property
    def name(self) -> str:
        return f"{self.method.slug}_dt{self.dt:g}_{self.replica}"


@dataclass(frozen=True)
class Plan:
    """How long each run is and what it samples."""

    time_unit: float  # the time over which the fluid forgets its state
    duration: float
    has_config_temperature: bool
    has_diffusion: bool

    def steps_per_sample(self, dt: float) -> int:
        return max(1, round(min(0.5 * self.time_unit, self.duration / 100) / dt))

    def steps_per_frame(self, dt: float) -> int:
        return 2 * self.steps_per_sample(dt)

    def sampled_steps(self, dt: float) -> int:
        return self._whole_frames(self.duration, dt)

    def warm_up_steps(self, dt: float) -> int:
        return self._whole_frames(self.duration / 10, dt)

    @property
    def diffusion_lags(self) -> tuple[float, float]:
        longer = min(4 * self.time_unit, self.duration / 10)
        return longer / 4, longer

    def _whole_frames(self, time: float, dt: float) -> int:
        return self.steps_per_frame(dt) * math.ceil(time / dt / self.steps_per_frame(dt))


def trial_input(system: System, run: Run, steps: int, config_temperature: bool = False) -> str:
    """A short run that reports the energy and the temperature at its start and at its end."""
    lines = [*_restore(system, run), ENERGY_COMPUTE, *_temperature(system)]
    columns = "step c_shf_energy c_shf_kinetic"
    if config_temperature:
        lines.append(f"compute shf_config {_measured_group(system)} temp/config")
        columns += " c_shf_config"
    return _text([*lines, *_thermo(columns, steps), f"run {steps} post no"])


def export_input(system: System, dt: float) -> str:
    return _text([*_restore(system, Run(NVE, dt)), *mdpd.export_commands(system)])


def sampling_input(system: System, plan: Plan, run: Run, dump: str) -> str:
    """Warm up, sample, then time a few steps that produce no output."""
    group = _measured_group(system)
    # At small steps a skin saves the stock styles more neighbour lists than it costs.
    wants_skin = run.dt < 0.025 * system.crossing_time and not run.method.uses_plugin
    skin = SKINS[-1] if wants_skin else SKINS[0]
    # Without a cutoff of its own, g(r) would see more pairs with a skin than without one.
    rdf_range = f"cutoff {system.state.pair_cutoff!r}"
    if system.neighbor_style.startswith("multi"):  # which allows no such cutoff
        skin, rdf_range = 0.0, ""
    lines = [*_restore(system, run), *neighbor_commands(system, skin)]
    lines += [*_thermo("step", 0), f"run {plan.warm_up_steps(run.dt)} post no"]

    computes = [
        *_temperature(system),
        ENERGY_COMPUTE,
        "compute shf_pressure all pressure shf_kinetic",
        "compute shf_ideal all pressure shf_kinetic ke",
        f"compute shf_rdf {group} rdf {RDF_BINS} {rdf_range}",
    ]
    columns = ["step atoms c_shf_kinetic c_shf_energy c_shf_pressure c_shf_ideal"]
    if plan.has_config_temperature:
        computes.append(f"compute shf_config {group} temp/config")
        columns.append("c_shf_config[1] c_shf_config[2]")
    columns += [f"c_shf_rdf[{row}][2]" for row in range(1, RDF_BINS + 1)]
    lines += [*computes, *_thermo(" ".join(columns), plan.steps_per_sample(run.dt))]
    if plan.has_diffusion:
        stride = math.ceil(system.state.atoms / _MAX_TRACED_ATOMS)
        lines += [
            f"variable shf_untraced atom id%{stride}",
            f"dump shf_trace {group} custom {plan.steps_per_frame(run.dt)} {dump} id xu yu zu",
            "dump_modify shf_trace thresh v_shf_untraced == 0 format float %.8g",
        ]
    lines.append(f"run {plan.sampled_steps(run.dt)} post no")

    if run.replica == 0:
        lines += _thermo("step", 0)
        lines += ["undump shf_trace"] if plan.has_diffusion else []
        lines += [f"uncompute {compute.split()[1]}" for compute in reversed(computes)]
        for skin in SKINS * TIMINGS_PER_SKIN:
            lines += [*neighbor_commands(system, skin), f"run {TIMED_STEPS}"]
    return _text(lines)


def neighbor_commands(system: System, skin: float) -> list[str]:
    """Fast settings that miss no pair at any time step. `skin` is in cutoffs."""
    commands = [
        f"neighbor {skin * system.cutoff:g} {system.neighbor_style}",
        "neigh_modify every 1 delay 0 check yes",
        "atom_modify sort 20 0",
    ]
    if system.state.atom_style != "atomic":  # bonds may rely on the skin to find their atoms
        commands.append(f"comm_modify cutoff {system.state.ghost_cutoff:g}")
    return commands


def pair_commands(system: System, method: Method, pair_style: Command) -> list[str]:
    commands = [pair_style, *system.pair_coefficients]
    if method == SHARDLOW:
        commands = [_with_fdt_style(system, command) for command in commands]
    return list(map(str, commands))


def integrator_commands(system: System, method: Method) -> list[str]:
    identifier = system.integrators[0].words[1]
    group = _moved_group(system)
    if method == SHARDLOW:  # it does drag and noise only, ahead of fix nve
        return [f"fix shf_shardlow {group} shardlow", f"fix {identifier} {group} nve"]
    return [f"fix {identifier} {group} {method.fix}"]


def group_commands(system: System) -> list[str]:
    """One fix takes the place of all the script's integrators."""
    groups = system.moved_groups
    return [f"group {MOVED_GROUP} union {' '.join(groups)}"] if len(groups) > 1 else []


def _restore(system: System, run: Run) -> Iterator[str]:
    yield from map(str, system.before_box)
    yield "suffix shf"  # as when the restart file was written
    if run.method == MVV and mdpd.is_missing(system):
        yield from mdpd.import_commands(system)
    else:
        yield f"read_restart {RESTART_FILE}"
    yield "reset_timestep 0"
    yield f"timestep {run.dt!r}"
    yield "pair_style none"
    if not run.method.uses_plugin:
        yield "suffix off"
    yield from pair_commands(system, run.method, _with_own_seeds(system.pair_style, run))
    yield from map(str, system.settings)
    yield "neigh_modify every 1 delay 0 check yes"
    yield from group_commands(system)
    yield from map(_afresh, system.before_integrator)
    yield from integrator_commands(system, run.method)
    yield from map(_afresh, system.after_integrator)
    if system.frozen_groups:
        frozen = " ".join(system.frozen_groups)
        yield f"group {_MEASURED_GROUP} subtract {_moved_group(system)} {frozen}"


def _with_own_seeds(pair_style: Command, run: Run) -> Command:
    words = list(pair_style.words)
    for position in seed_positions(pair_style):
        words[position] = str(1 + zlib.crc32(f"{run.name} {position}".encode()) % 800_000_000)
    return pair_style.with_words(words)


def _with_fdt_style(system: System, command: Command) -> Command:
    """`dpd/fdt` is `dpd` with the noise amplitude sigma in the place of gamma."""
    words = ["dpd/fdt" if word == "dpd" else word for word in command.words]
    if command.name == "pair_coeff" and "dpd" in (system.pair_style.words[1], command.word(3)):
        # In a hybrid, the style's name and perhaps its number come first.
        gamma = 4 if command.word(3) != "dpd" else 5 + (system.pair_style.words.count("dpd") > 1)
        words[gamma] = f"{math.sqrt(2 * float(words[gamma]) * system.thermal_energy):.10g}"
    return command.with_words(words)


def _afresh(command: Command) -> str:
    """Under its old ID, `fix move` would resume from a count of steps of another length."""
    if command.name == "fix" and command.words[3] == "move":
        command = command.with_words(("fix", f"shf_{command.words[1]}", *command.words[2:]))
    return str(command)


def _moved_group(system: System) -> str:
    return MOVED_GROUP if len(system.moved_groups) > 1 else system.moved_groups[0]


def _measured_group(system: System) -> str:
    return _MEASURED_GROUP if system.frozen_groups else _moved_group(system)


def _temperature(system: System) -> list[str]:
    return [f"compute shf_kinetic {_measured_group(system)} {system.temperature_compute}"]


def _thermo(columns: str, interval: int) -> list[str]:
    return [
        f"thermo_style custom {columns}",
        "thermo_modify norm no format float %.10g",
        f"thermo {interval}",
    ]


def _text(lines: list[str]) -> str:
    return "\n".join(lines) + "\n"
