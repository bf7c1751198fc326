"""The pair style in a restart file, whose arguments no LAMMPS command reports."""

from __future__ import annotations

import mmap
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .pair_styles import CHARGED_DPD, MANY_BODY_DPD, stock_name

Words = tuple[str, ...]

# LAMMPS's flag for the pair section, and the length of the name that follows it.
_PAIR_SECTION = re.compile(re.escape(struct.pack("=i", 39)) + rb"....[a-z][\w/]*\0", re.DOTALL)
_PLUGIN_SIGNATURE = b"SHF-"
_MIXING_RULES = ("geometric", "arithmetic", "sixthpower")
_TABLE_STYLES = ("lookup", "linear", "spline", "bitmap")
_TABLE_FLAGS = ("ewald", "pppm", "msm", "dispersion", "tip4p")


@dataclass(frozen=True)
class _Layout:
    arguments: str  # in the notation of `struct`
    modifiers: Words = ("mix",)  # the keywords of pair_modify, each stored as an int


_LAYOUTS = {
    "dpd": _Layout("ddi"),
    "dpd/ext": _Layout("ddi"),
    "dpd/tstat": _Layout("dddi"),
    "dpd/ext/tstat": _Layout("dddi"),
    MANY_BODY_DPD: _Layout("ddi"),
    CHARGED_DPD: _Layout("ddidd", ()),
    "coul/slater/long": _Layout("dd", ("shift", "mix")),
    "coul/cut": _Layout("d", ("shift", "mix")),
    "lj/cut": _Layout("d", ("shift", "mix", "tail")),
    "morse": _Layout("d", ("shift", "mix")),
    "soft": _Layout("d"),
    "table": _Layout("iiiiiii", ()),
}


class UnknownLayoutError(Exception):
    """The file holds a style whose fields we cannot tell apart. The message is its name."""


def stored_pair_style(path: Path) -> list[Words]:
    """The `pair_style` command that the file stands for, then any `pair_modify` commands."""
    with _pair_section(path) as fields:
        style = fields.name()
        if style not in ("hybrid", "hybrid/overlay", "hybrid/molecular"):
            return [("pair_style", style, *fields.settings(style)[0])]
        (count,) = fields.take("i")
        fields.take("i" * count)
        parts = []
        for _ in range(count):
            name = fields.name()
            arguments, modifiers = fields.settings(name)
            weights = [
                ("special", kind, *map(_text, fields.take("dddd")[1:]))
                for kind in ("lj", "coul")
                if fields.take("i")[0]
            ]
            parts.append((name, arguments, [*weights, modifiers] if modifiers else weights))
    names = [name for name, _, _ in parts]
    commands = [("pair_style", style, *(w for name, words, _ in parts for w in (name, *words)))]
    for index, (name, _, changes) in enumerate(parts):
        number = [str(names[: index + 1].count(name))] if names.count(name) > 1 else []
        commands += [("pair_modify", "pair", name, *number, *change) for change in changes]
    return commands


def stored_charged_coefficients(path: Path, types: int) -> list[Words]:
    """Those of `dpd/coul/slater/long`, for which `write_coeff` swaps yes and no."""
    commands: list[Words] = []
    with _pair_section(path) as fields:
        fields.settings(fields.name())
        for i in range(1, types + 1):
            for j in range(i, types + 1):
                if fields.take("i")[0]:
                    repulsion, gamma, _, cutoff, coulomb_range = fields.take("ddddd")
                    numbers = map(_text, (i, j, repulsion, gamma))
                    is_charged = "yes" if coulomb_range else "no"
                    commands.append(("pair_coeff", *numbers, is_charged, _text(cutoff)))
    return commands


class _Fields:
    def __init__(self, data: mmap.mmap, offset: int) -> None:
        self._data = data
        self._offset = offset

    def take(self, layout: str) -> tuple[Any, ...]:
        values = struct.unpack_from(f"={layout}", self._data, self._offset)
        self._offset += struct.calcsize(f"={layout}")
        return values

    def name(self) -> str:
        (length,) = self.take("i")
        return stock_name(self.take(f"{length}s")[0][:-1].decode())

    def settings(self, style: str) -> tuple[Words, Words]:
        """The arguments of `pair_style`, and those of `pair_modify` that are not the default."""
        if style not in _LAYOUTS:
            raise UnknownLayoutError(style)
        if self._data[self._offset : self._offset + len(_PLUGIN_SIGNATURE)] == _PLUGIN_SIGNATURE:
            _, version, size = self.take("8sII")
            self._offset += size if version == 1 else 16  # later, two hashes and then the fields
        values = self.take(_LAYOUTS[style].arguments)
        arguments = tuple(map(_text, values))
        if style == "coul/slater/long":
            arguments = arguments[::-1]
        elif style == "table":
            flags = (flag for flag, is_set in zip(_TABLE_FLAGS, values[2:], strict=True) if is_set)
            arguments = (_TABLE_STYLES[values[0]], arguments[1], *flags)
        modifiers: list[str] = []
        for keyword in _LAYOUTS[style].modifiers:
            if value := self.take("i")[0]:
                modifiers += [keyword, _MIXING_RULES[value] if keyword == "mix" else "yes"]
        return arguments, tuple(modifiers)


@contextmanager
def _pair_section(path: Path) -> Iterator[_Fields]:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        start = next(
            (
                match.start() + 4
                for match in _PAIR_SECTION.finditer(data)
                if struct.unpack_from("=i", match[0], 4)[0] == len(match[0]) - 8
            ),
            None,
        )
        if start is None:
            raise UnknownLayoutError("none")
        yield _Fields(data, start)


def _text(number: float) -> str:
    return f"{number:.15g}"
