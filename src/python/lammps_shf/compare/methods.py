"""The integrators that are compared."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Method:
    fix: str  # the style and arguments of the fix
    uses_plugin: bool  # for the pair style, which `fix shf` needs and `fix nve` may have

    @property
    def label(self) -> str:
        if not self.uses_plugin:
            return f"stock {self.fix}"
        return self.fix if self.is_scheme else f"{self.fix}, shf pair style"

    @property
    def slug(self) -> str:
        return re.sub(r"[^\w.]+", "-", self.label)

    @property
    def is_scheme(self) -> bool:
        return self.fix.startswith("shf ")

    @property
    def is_auto(self) -> bool:
        return self.fix.split()[:2] in (["shf"], ["shf", "auto"], ["shf", "accuracy"])


def scheme(arguments: str) -> Method:
    """The method `fix ID group shf ARGUMENTS`."""
    return Method(" ".join(["shf", *arguments.split()]), uses_plugin=True)


NVE = Method("nve", uses_plugin=False)
MVV = Method("mvv/dpd 0.65", uses_plugin=False)
SHARDLOW = Method("shardlow", uses_plugin=False)
PLUGIN_NVE = Method("nve", uses_plugin=True)
AUTO = scheme("auto")
SHADOW = scheme("shadow")
IMPLICIT_SHADOW = scheme("shadow drag implicit")  # accurate at any friction

# What a scheme has to beat, whichever schemes are tried.
BASELINES = (NVE, MVV, PLUGIN_NVE)
DEFAULT_SCHEMES = (AUTO, scheme("gw"))
_OTHER_SCHEMES = (
    SHADOW,
    IMPLICIT_SHADOW,
    scheme("gcc"),
    scheme("ab1"),
    scheme("ab4 alpha 0.9 lambda 1"),
    scheme("ba"),
    scheme("ba lambda 1"),
    scheme("ba drag implicit"),
)


def candidates(chosen: Sequence[Method], wants_all: bool) -> list[Method]:
    """The methods to compare, in the order of the table."""
    if wants_all:
        every = (*chosen, *DEFAULT_SCHEMES, *_OTHER_SCHEMES, *BASELINES, SHARDLOW)
        return list(dict.fromkeys(every))
    return list(dict.fromkeys((*(chosen or DEFAULT_SCHEMES), *BASELINES)))
