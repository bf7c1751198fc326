"""The LAMMPS input of one run: the user's system under one method at one time step."""

from __future__ import annotations

import math
import re
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from . import mvv_data
from .methods import MVV, NVE, SHARDLOW, Method
from .script.pair_styles import CHARGED_DPD, seed_positions, with_available_names
from .script.state import ENERGY_COMPUTE
from .script.syntax import Command
from .script.system import RESTART_FILE, System
from .script_output import Output, frequent_output

MOVED_GROUP = "shf_moved"
_MEASURED_GROUP = "shf_measured"

RDF_BINS = 20
SKINS = (0.0, 0.3)  # in cutoffs; each method is timed with both and credited with the better
# In this order, output that comes in every other stretch spares one of each skin.
TIMED_SKINS = (*SKINS, *reversed(SKINS))
VELOCITY_COLUMNS = "mass x y z vx vy vz"
SCRATCH = "shf-compare.scratch"  # a folder of the system's directory, for what no one keeps
_MAX_TRACED_ATOMS = 5000
_MIN_STEPS_PER_LAG = 5  # over fewer, a displacement shows the scheme's kicks and not the fluid
# A restart file ties these to its count of steps, so they start afresh under another ID.
_COUNTING_FIXES = {
    *("move", "meso/move", "gcmc", "gemc", "widom", "atom/swap", "mol/swap", "neighbor/swap"),
    *("charge/regulation", "bond/react"),
}


@dataclass(frozen=True)
class Run:
    method: Method
    dt: float
    replica: int = 0

    @property
    def name(self) -> str:
        return f"{self.method.slug}_dt{self.dt:g}_{self.replica}"

    @property
    def dump(self) -> str:
        return f"{SCRATCH}/{self.name}.dump"


@dataclass(frozen=True)
class Plan:
    """How long each run is and what it samples."""

    time_unit: float  # the time over which the fluid forgets its state
    duration: float
    has_config_temperature: bool
    has_diffusion: bool
    has_output: bool  # whether costs include the script's own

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

    def measures_diffusion(self, dt: float) -> bool:
        return self.has_diffusion and round(self.diffusion_lags[0] / dt, 6) >= _MIN_STEPS_PER_LAG

    def _whole_frames(self, time: float, dt: float) -> int:
        return self.steps_per_frame(dt) * math.ceil(time / dt / self.steps_per_frame(dt))


def reports_energy(system: System, method: Method) -> bool:
    """A scheme may have to correct the energy by the forces, which that of mdpd does not fit."""
    return not (system.is_many_body and method.is_scheme)


def fits_flow(system: System) -> bool:
    """Whether runs dump velocities, from which the flow is fitted."""
    return system.is_driven and not system.flow_temperature


def script_output(system: System, run: Run) -> Output:
    commands = [_with_fresh_ids(system, command) for command in system.output]
    return frequent_output(commands, f"{SCRATCH}/{run.name}.output")


def trial_input(system: System, run: Run, has_output: bool) -> str:
    """Report the energy at the start, and take two steps."""
    lines = [*_restore(system, run), *_temperatures(system)]
    columns = "step c_shf_kinetic"
    if reports_energy(system, run.method):
        lines.append(ENERGY_COMPUTE)
        columns += " c_shf_energy"
    lines += _thermo(system, columns, 0)
    if has_output:  # a method may refuse one of its computes
        lines += ["run 0 post no", "thermo_style one", *script_output(system, run).definitions]
    return _text([*lines, "run 2 post no"])


def config_input(system: System, run: Run) -> str:
    compute = f"compute shf_config {_measured_group(system)} temp/config"
    thermo = _thermo(system, "step c_shf_config", 0)
    return _text([*_restore(system, run), compute, *thermo, "run 0 post no"])


def output_input(system: System, run: Run) -> str:
    """One timed stretch with the script's own output."""
    output = script_output(system, run)
    return _text([*_restore(system, run), *_output(system, output), f"run {output.stretch}"])


def probe_input(system: System, run: Run, steps: int) -> str:
    """Report the temperature at the start and after `steps`."""
    lines = [*_restore(system, run), *_temperatures(system)]
    lines += _thermo(system, "step c_shf_kinetic c_shf_thermal", steps)
    if fits_flow(system):
        lines += _trace(system, run, steps, VELOCITY_COLUMNS)
    return _text([*lines, f"run {steps} post no"])


def export_input(system: System, dt: float) -> str:
    return _text([*_restore(system, Run(NVE, dt)), *mvv_data.export_commands(system)])


def sampling_input(system: System, plan: Plan, run: Run) -> str:
    """Warm up, sample, then time a few stretches with no output but the script's own."""
    group = _measured_group(system)
    # At small steps a skin saves the stock styles more neighbour lists than it costs.
    wants_skin = run.dt < 0.025 * system.crossing_time and not run.method.uses_plugin
    skin = SKINS[-1] if wants_skin else SKINS[0]
    # Without a cutoff of its own, g(r) would see more pairs with a skin than without one.
    rdf_range = f"cutoff {system.state.pair_cutoff!r}"
    if system.neighbor_style.startswith("multi"):  # which allows no such cutoff
        skin, rdf_range = 0.0, ""
    warm_up, sampled = plan.warm_up_steps(run.dt), plan.sampled_steps(run.dt)
    lines = [*_restore(system, run), *neighbor_commands(system, skin)]
    lines += [*_thermo(system, "step", 0), f"run {warm_up} post no"]

    computes = [
        *_temperatures(system),
        "compute shf_pressure all pressure shf_kinetic",
        "compute shf_ideal all pressure shf_kinetic ke",
        f"compute shf_rdf {group} rdf {_rdf_bins(system)} {rdf_range}",
    ]
    columns = ["step atoms c_shf_kinetic c_shf_thermal c_shf_pressure c_shf_ideal"]
    if not system.is_many_body:
        computes.append("compute shf_energy all pe")  # a scheme may hold a share of it
        columns.append("c_shf_energy")
    for kind in system.bonded_terms:
        # From the positions that a dump shows. Under shadow, `ebond` is that of the hidden ones.
        energy = "engpot" if kind == "bond" else "eng"
        computes.append(f"compute shf_{kind}s all {kind}/local {energy}")
        computes.append(f"compute shf_{kind} all reduce ave c_shf_{kind}s inputs local")
        columns.append(f"c_shf_{kind}")
    if system.state.types > 1:
        computes += _type_temperatures(system)
        columns += [f"c_shf_types[{k}][1]" for k in range(1, system.state.types + 1)]
        columns.append("c_shf_types_mean")
    if plan.has_config_temperature:
        computes.append(f"compute shf_config {group} temp/config")
        columns.append("c_shf_config[1] c_shf_config[2]")
    columns += [f"c_shf_rdf[{row}][2]" for row in range(1, RDF_BINS + 1)]
    lines += [*computes, *_thermo(system, " ".join(columns), plan.steps_per_sample(run.dt))]
    trace = []
    if plan.measures_diffusion(run.dt):
        trace = _trace(system, run, plan.steps_per_frame(run.dt), "id xu yu zu")
    elif fits_flow(system):
        trace = _trace(system, run, plan.steps_per_sample(run.dt), VELOCITY_COLUMNS)
    lines += [*trace, f"run {sampled} post no"]

    if run.replica == 0:
        lines += _thermo(system, "step", 0)
        lines += ["undump shf_trace"] if trace else []
        names = dict.fromkeys(compute.split()[1] for compute in reversed(computes))
        lines += [f"uncompute {name}" for name in names]
        output = script_output(system, run) if plan.has_output else Output()
        if plan.has_output:
            lines += [f"run {-(warm_up + sampled) % output.stretch} post no"]
            lines += _output(system, output)
        for skin in TIMED_SKINS:
            lines += [*neighbor_commands(system, skin), f"run {output.stretch}"]
    return _text(lines)


def _rdf_bins(system: System) -> int:
    """So many that the first RDF_BINS span the short-range forces, and not the Coulomb cutoff."""
    if {CHARGED_DPD, "coul/slater/long"}.isdisjoint(system.pair_style.words):
        return RDF_BINS
    return max(RDF_BINS, round(RDF_BINS * system.state.pair_cutoff / system.cutoff))


def _trace(system: System, run: Run, interval: int, columns: str) -> list[str]:
    stride = math.ceil(system.state.free_atoms / _MAX_TRACED_ATOMS)
    return [
        f"variable shf_untraced atom id%{stride}",
        f"dump shf_trace {_measured_group(system)} custom {interval} {run.dump} {columns}",
        "dump_modify shf_trace thresh v_shf_untraced == 0 format float %.8g",
    ]


def _output(system: System, output: Output) -> list[str]:
    # Variables can use a keyword such as pxy only if the thermo style has its compute.
    return [*output.definitions, "thermo_style one", *output.thermo, *_lost_atoms(system)]


def neighbor_commands(system: System, skin: float) -> list[str]:
    """Fast settings that miss no pair at any time step. `skin` is in cutoffs."""
    schedule = ["neigh_modify every 1 delay 0 check yes", "atom_modify sort 20 0"]
    new_skin = f"neighbor {skin * system.cutoff:g} {system.neighbor_style}"
    if system.state.atom_style == "atomic":
        return [new_skin, *schedule]
    # Bonds may rely on the skin to find their atoms.
    if not system.state.has_one_ghost_cutoff:
        return schedule
    return [new_skin, *schedule, f"comm_modify cutoff {system.state.ghost_cutoff:g}"]


def pair_commands(system: System, method: Method, pair_style: Command) -> list[str]:
    commands = [pair_style, *system.pair_coefficients]
    if method == SHARDLOW:
        commands = [_with_fdt_style(system, command) for command in commands]
    return [_spelt(system, command) for command in commands]


def integrator_commands(system: System, method: Method, identifier: str) -> list[str]:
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
    if run.method == MVV and mvv_data.is_missing(system):
        yield from mvv_data.import_commands(system)
    else:
        yield f"read_restart {RESTART_FILE}"
    yield "reset_timestep 0"
    yield f"timestep {run.dt!r}"
    yield "pair_style none"
    if not run.method.uses_plugin:
        yield "suffix off"
    yield from pair_commands(system, run.method, _with_own_seeds(system.pair_style, run))
    if any(c.name == "comm_modify" and "mode" in c.words for c in system.settings):
        # The restart file has the last mode, which the script's earlier lines may not fit.
        yield "comm_modify mode single"
    yield from (_spelt(system, command) for command in system.settings)
    yield "neigh_modify every 1 delay 0 check yes"
    yield from group_commands(system)
    yield from _definitions(system, system.before_integrator)
    # Under the old ID, a scheme would take up the history in the restart file.
    yield from integrator_commands(system, run.method, "shf_integrator")
    yield from _definitions(system, system.after_integrator)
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


def _definitions(system: System, commands: Iterable[Command]) -> Iterator[str]:
    for command in commands:
        words = list(_with_fresh_ids(system, command).words)
        if command.name == "fix_modify" and "energy" in words[2:-1]:
            words[words.index("energy", 2) + 1] = "no"  # the work of a push grows without end
        yield _spelt(system, command.with_words(words))


def _with_fresh_ids(system: System, command: Command) -> Command:
    """Rename each of the _COUNTING_FIXES, wherever `command` names it."""
    words = list(command.words)
    for fix in (*system.before_integrator, *system.after_integrator):
        if fix.name != "fix" or fix.words[3] not in _COUNTING_FIXES:
            continue
        old = fix.words[1]
        words = [re.sub(rf"\b([fF]_){old}\b", rf"\1shf_{old}", word) for word in words]
        if command.name in ("fix", "fix_modify") and command.words[1] == old:
            words[1] = f"shf_{old}"
    return command.with_words(words)


def _spelt(system: System, command: Command) -> str:
    return str(with_available_names(command, system.state.available_pair_styles))


def _moved_group(system: System) -> str:
    return MOVED_GROUP if len(system.moved_groups) > 1 else system.moved_groups[0]


def _measured_group(system: System) -> str:
    return _MEASURED_GROUP if system.frozen_groups else _moved_group(system)


def _temperatures(system: System) -> list[str]:
    group = _measured_group(system)
    return [
        f"compute shf_kinetic {group} temp/com",
        f"compute shf_thermal {group} {system.flow_temperature or 'temp/com'}",
        "compute_modify shf_kinetic dynamic/dof yes",  # atoms may come and go
        "compute_modify shf_thermal dynamic/dof yes",
    ]


def _type_temperatures(system: System) -> list[str]:
    group = _measured_group(system)
    return [
        f"compute shf_type {group} chunk/atom type",
        f"compute shf_types {group} temp/chunk shf_type temp bias shf_thermal",
        f"compute shf_types_mean {group} temp/chunk shf_type bias shf_thermal",
    ]


def _thermo(system: System, columns: str, interval: int) -> list[str]:
    return [
        f"thermo_style custom {columns}",
        "thermo_modify norm no format float %.10g",
        *_lost_atoms(system),
        f"thermo {interval}",
    ]


def _lost_atoms(system: System) -> list[str]:
    """The script's leave to lose atoms, which each new thermo style revokes."""
    return [str(command) for command in system.settings if command.name == "thermo_modify"]


def _text(lines: list[str]) -> str:
    return "\n".join(lines) + "\n"
