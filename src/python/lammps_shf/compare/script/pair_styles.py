"""The pair styles that the plugin has, and their names in commands."""

from __future__ import annotations

import re
from collections.abc import Container

from .syntax import Command

CHARGED_DPD = "dpd/coul/slater/long"
MANY_BODY_DPD = "mdpd"
# For each style with a thermostat, which of its arguments is the seed. The two before that are
# always the (final) temperature and the cutoff.
DPD_STYLES = {
    "dpd": 3,
    "dpd/ext": 3,
    "dpd/tstat": 4,
    "dpd/ext/tstat": 4,
    CHARGED_DPD: 3,
    MANY_BODY_DPD: 3,
}
PLUGIN_STYLES = {*DPD_STYLES, "coul/slater/long", "mdpd/rhosum"}
_ACCELERATED_STYLE = re.compile(r"(.+)/(shf|omp|opt|intel|gpu|kk)")
_COMMANDS_WITH_STYLES = ("pair_style", "pair_coeff", "pair_modify", "compute", "fix")


def seed_positions(pair_style: Command) -> list[int]:
    """Where the seed of each DPD style stands among the words of a `pair_style` command."""
    return [i + DPD_STYLES[word] for i, word in enumerate(pair_style.words) if word in DPD_STYLES]


def is_hybrid(pair_style: Command) -> bool:
    return pair_style.word(1).startswith("hybrid")


def stock_name(word: str) -> str:
    match = _ACCELERATED_STYLE.fullmatch(word)
    return match[1] if match and match[1] in PLUGIN_STYLES else word


def with_stock_names(command: Command) -> Command:
    """Name each style as stock LAMMPS does, so that a method is free to choose its version."""
    if command.name not in _COMMANDS_WITH_STYLES:
        return command
    return command.with_words(map(stock_name, command.words))


def with_available_names(command: Command, available: Container[str]) -> Command:
    """Spell out `/shf` where LAMMPS lacks the stock style, whose name a hybrid would not know."""
    if command.name not in _COMMANDS_WITH_STYLES:
        return command
    # A group or a fix may have the name of a style.
    first = 1 if command.name.startswith("pair_") else 4
    return command.with_words(
        f"{word}/shf"
        if index >= first and word not in available and f"{word}/shf" in available
        else word
        for index, word in enumerate(command.words)
    )
