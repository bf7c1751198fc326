"""The user's system, as it stands at the end of the script's last run."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

from .syntax import Command

RESTART_FILE = "shf-compare.restart"
# Everything but the energy of fixes, which a restart need not reproduce.
ENERGY_COMPUTE = "compute shf_energy all pe pair bond angle dihedral improper kspace"

# For each DPD pair style, the number of its arguments. The last three are always the (final)
# temperature, the cutoff and the seed.
DPD_STYLES = {"dpd": 3, "dpd/ext": 3, "dpd/tstat": 4, "dpd/ext/tstat": 4}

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


def seed_positions(pair_style: Command) -> list[int]:
    """Where the seed of each DPD style stands among the words of a `pair_style` command."""
    return [i + DPD_STYLES[word] for i, word in enumerate(pair_style.words) if word in DPD_STYLES]


@dataclass(frozen=True)
class State:
    """What LAMMPS reports about the system."""

    units: str
    dimension: int
    boundary: str
    is_triclinic: bool
    atom_style: str  # with its sub-styles, if it is a hybrid
    bonded_styles: tuple[str, ...]  # as commands, such as "bond_style harmonic"
    static_groups: tuple[str, ...]
    pair_cutoff: float  # the longest of any style and pair of types
    ghost_cutoff: float
    atoms: int
    mean_mass: float
    energy: float
    time_step: float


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
    frozen_groups: tuple[str, ...]
    temperature_compute: str  # the style and arguments of a compute that leaves out any flow
    is_driven: bool
    notes: tuple[str, ...]

    @property
    def temperature(self) -> float:
        return float(self.pair_style.words[seed_positions(self.pair_style)[0] - 2])

    @property
    def cutoff(self) -> float:
        return float(self.pair_style.words[seed_positions(self.pair_style)[0] - 1])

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
