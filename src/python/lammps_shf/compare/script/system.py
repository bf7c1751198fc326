"""The user's system, as it stands at the end of the script's last run."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

from .pair_styles import MANY_BODY_DPD, seed_positions
from .state import State
from .syntax import Command, Line

RESTART_FILE = "shf-compare.restart"

# For each unit style, Boltzmann's constant and the energy of a unit mass times unit speed squared.
UNITS = {
    "lj": (1.0, 1.0),
    "real": (0.0019872067, 48.88821291**2),
    "metal": (8.617343e-5, 1.0364269e-4),
    "si": (1.3806504e-23, 1.0),
    "cgs": (1.3806504e-16, 1.0),
    "electron": (3.16681534e-6, 1.06657236),
    "micro": (1.3806504e-8, 1.0),
    "nano": (0.013806504, 1.0),
}


@dataclass(frozen=True)
class Landmarks:
    """The places in the script that a change of method or time step must respect."""

    box: Command  # the one that created it
    last_run: Command
    step_locks: tuple[Command, ...]  # fixes under which LAMMPS refuses a new time step
    time_step: Command | None  # the one in force, unless it served a run without those fixes
    closing_lines: tuple[Line, ...]  # the unfix commands that follow the last run


@dataclass(frozen=True)
class System:
    """A restart file, and the commands that restore what a restart file does not hold."""

    directory: Path
    fingerprint: str
    state: State
    before_box: tuple[Command, ...]
    pair_style: Command
    pair_coefficients: tuple[Command, ...]
    settings: tuple[Command, ...]
    # Variables, regions, computes and fixes. Those that follow the integrator must still follow it.
    before_integrator: tuple[Command, ...]
    integrators: tuple[Command, ...]
    after_integrator: tuple[Command, ...]
    barostats: tuple[Command, ...]  # fix shf/press, which the comparison leaves out
    frozen_groups: tuple[str, ...]
    is_driven: bool
    has_diffusion: bool  # whether the atoms' displacements are those of diffusion alone
    flow_temperature: str  # style and arguments of the script's compute that leaves out its flow
    # Thermo output, dumps and averages, with the variables and computes that only they need.
    output: tuple[Command, ...]
    landmarks: Landmarks
    notes: tuple[str, ...]

    @property
    def temperature(self) -> float:
        return float(self.pair_style.words[seed_positions(self.pair_style)[0] - 2])

    @property
    def cutoff(self) -> float:
        return float(self.pair_style.words[seed_positions(self.pair_style)[0] - 1])

    @property
    def is_many_body(self) -> bool:
        return MANY_BODY_DPD in self.pair_style.words

    @property
    def bonded_terms(self) -> list[str]:
        """Those of "bond" and "angle" that have a style."""
        kinds = (style.partition("_")[0] for style in self.state.bonded_styles)
        return [kind for kind in kinds if kind in ("bond", "angle")]

    @property
    def thermal_energy(self) -> float:
        return UNITS[self.state.units][0] * self.temperature

    @property
    def crossing_time(self) -> float:
        """The time to cross the cutoff at thermal speed: 1 in the usual DPD units."""
        inertia = self.state.mean_mass * UNITS[self.state.units][1]
        return self.cutoff * math.sqrt(inertia / self.thermal_energy)

    @property
    def neighbor_style(self) -> str:
        styles = [command.word(2) for command in self.settings if command.name == "neighbor"]
        return styles[-1] if styles else "bin"

    @property
    def moved_groups(self) -> list[str]:
        return list(dict.fromkeys(fix.words[2] for fix in self.integrators))
