"""`fix mvv/dpd` keeps its state in `atom_style mdpd`, which a restart file cannot be given.

So the system goes through a data file, in which each atom gains that style's density column.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from .script.system import System

_EXPORTED = "shf-compare.data"
_CONVERTED = "shf-compare.mdpd.data"
_GROUPS = "shf-compare.groups"
_GROUP_COMMANDS = "shf-compare.groups.in"
# A `molecule` command lists each atom's neighbors up to three bonds away, whatever their weights.
# An atom with four bonds can have 4 + 12 + 36 of them.
_ROOM_FOR_MOLECULES = " extra/special/per/atom 52"

# Where the atom ID, the type, x, y, z and then the style's own columns stand in its data file.
_COLUMNS = {
    "atomic": (0, 1, 2, 3, 4),
    "charge": (0, 1, 3, 4, 5, 2),
    "bond": (0, 2, 3, 4, 5, 1),
    "angle": (0, 2, 3, 4, 5, 1),
    "molecular": (0, 2, 3, 4, 5, 1),
    "full": (0, 2, 4, 5, 6, 1, 3),
}


def is_missing(system: System) -> bool:
    return "mdpd" not in system.state.atom_style


def obstacle(system: System) -> str | None:
    """Why the system cannot be given `atom_style mdpd`, if it cannot."""
    needs = "it needs atom_style mdpd, which"
    if system.state.units != "lj":
        return f"{needs} LAMMPS allows only in lj units"
    if system.state.atom_style not in _COLUMNS:
        return f"{needs} shf-compare cannot add to atom_style {system.state.atom_style}"
    if any(style.endswith(("hybrid", "table")) for style in system.state.bonded_styles):
        return f"{needs} shf-compare cannot add to a system with hybrid or tabulated bonded styles"
    return None


def export_commands(system: System) -> Iterator[str]:
    yield f"write_data {_EXPORTED} nofix"
    for index, group in enumerate(system.state.static_groups):
        yield f"write_dump {group} custom {_GROUPS}.{index} id"


def convert(system: System) -> None:
    """Rewrite the files of `export_commands` for `import_commands`."""
    columns = _COLUMNS[system.state.atom_style]
    section = ""
    with (
        (system.directory / _EXPORTED).open() as source,
        (system.directory / _CONVERTED).open("w") as target,
    ):
        target.write(next(source))
        for line in source:
            words = line.partition("#")[0].split()
            if line[:1].isalpha():
                section, line = words[0], " ".join(words) + "\n"
            elif words and section == "Atoms":
                image_flags = words[len(columns) :]
                line = " ".join([*(words[i] for i in columns), "0", *image_flags]) + "\n"
            if section not in ("Pair", "PairIJ"):
                target.write(line)
    (system.directory / _GROUP_COMMANDS).write_text("\n".join(_group_commands(system)) + "\n")


def _group_commands(system: System) -> Iterator[str]:
    for index, group in enumerate(system.state.static_groups):
        if group != "all":
            yield f"group {group} empty"
            if ranges := _id_ranges(system.directory / f"{_GROUPS}.{index}"):
                yield f"group {group} id {ranges}"


def _id_ranges(dump: Path) -> str:
    ids = set(map(int, dump.read_text().partition("ITEM: ATOMS id")[2].split()))
    firsts = sorted(i for i in ids if i - 1 not in ids)
    lasts = sorted(i for i in ids if i + 1 not in ids)
    return " ".join(f"{first}:{last}" for first, last in zip(firsts, lasts, strict=True))


def import_commands(system: System) -> Iterator[str]:
    state = system.state
    yield f"dimension {state.dimension}"
    yield f"boundary {state.boundary}"
    yield f"atom_style hybrid {state.atom_style} mdpd"
    yield "atom_modify map yes"
    yield from state.bonded_styles
    yield state.special_bonds
    yield "comm_modify vel yes"  # the script may have had this from a restart file
    has_bonds = state.atom_style not in ("atomic", "charge")
    yield f"read_data {_CONVERTED}" + (_ROOM_FOR_MOLECULES if has_bonds else "")
    yield f"include {_GROUP_COMMANDS}"
