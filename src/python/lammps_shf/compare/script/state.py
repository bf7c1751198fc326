"""What LAMMPS itself reports about the system."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..host import Session

# Everything but the energy of fixes, which a restart need not reproduce.
ENERGY_COMPUTE = "compute shf_energy all pe pair bond angle dihedral improper kspace"


@dataclass(frozen=True)
class State:
    units: str
    dimension: int
    boundary: str
    is_triclinic: bool
    atom_style: str  # with its sub-styles, if it is a hybrid
    bonded_styles: tuple[str, ...]  # as commands, such as "bond_style harmonic"
    special_bonds: str  # as a command; empty if the atom style has no bonds
    static_groups: tuple[str, ...]
    pair_cutoff: float  # the longest of any style and pair of types
    ghost_cutoff: float
    has_one_ghost_cutoff: bool  # not so under `comm_modify mode multi`
    atoms: int
    types: int
    mean_mass: float
    energy: float
    time_step: float
    free_atoms: int  # those that the integrators move and nothing freezes
    has_sliding_walls: bool
    available_pair_styles: frozenset[str]


def available_pair_styles(session: Session) -> frozenset[str]:
    return frozenset(session.execute("info styles pair").partition("Pair styles:")[2].split())


def query_state(session: Session, is_free: str, pair_styles: frozenset[str]) -> State:
    """`is_free` is a formula that is 1 for a free atom and 0 for any other."""
    sums = {"shf_free": is_free} | {f"shf_v{x}": f"(1-{is_free})*abs(v{x})" for x in "xyz"}
    commands = [f"variable {name} atom {formula}" for name, formula in sums.items()]
    commands += [f"compute shf_sums all reduce sum {' '.join(f'v_{name}' for name in sums)}"]
    commands += [ENERGY_COMPUTE, "compute shf_rdf all rdf 1", "run 0 post no"]
    session.execute("\n".join(commands))
    energy = session.number("c_shf_energy")
    pair_cutoff = 2 * session.number("c_shf_rdf[1][1]")  # from the middle of the only bin
    free_atoms, *wall_speeds = (session.number(f"c_shf_sums[{i + 1}]") for i in range(len(sums)))
    info = session.execute("info system communication groups")
    session.execute("uncompute shf_energy\nuncompute shf_rdf\nuncompute shf_sums")

    def field(name: str) -> str:
        return str(re.findall(rf"^{name}\s*= (.*)", info, re.MULTILINE)[0]).strip()

    faces = [pair.split(",") for pair in field("Boundaries").split()]
    bonded = re.findall(r"^(Bond|Angle|Dihedral|Improper)s\s*=.*style = (\S+)", info, re.MULTILINE)
    weights = re.findall(r"^Special bond factors (\w+) =(.*)", info, re.MULTILINE)
    cutoffs = re.findall(r"^Communication cutoff.* = (\S+)", info, re.MULTILINE)
    atoms, dimension = int(session.number("atoms")), int(field("Dimensions"))
    return State(
        units=field("Units"),
        dimension=dimension,
        boundary=" ".join(low if low == high else low + high for low, high in faces),
        is_triclinic="Triclinic box" in info,
        atom_style=field("Atom style"),
        bonded_styles=tuple(
            f"{kind.lower()}_style {style}" for kind, style in bonded if style != "none"
        ),
        special_bonds=" ".join(["special_bonds", *map("".join, weights)]) if weights else "",
        static_groups=tuple(re.findall(r"^Group\[.*\]:\s+(\S+)\s+\(static\)", info, re.MULTILINE)),
        pair_cutoff=pair_cutoff,
        ghost_cutoff=max(map(float, cutoffs), default=0.0),
        has_one_ghost_cutoff=field("Communication mode") == "single",
        atoms=atoms,
        types=int(re.findall(r"types =\s*(\d+)", field("Atoms"))[0]),
        mean_mass=session.number("mass(all)") / max(atoms, 1),
        energy=energy,
        time_step=session.number("dt"),
        free_atoms=round(free_atoms),
        # Thermal velocities that a wall was left with point every way.
        has_sliding_walls=any(wall_speeds[:dimension]) and not all(wall_speeds[:dimension]),
        available_pair_styles=pair_styles,
    )
