"""The changes that bring a method and a time step into the user's script."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from . import barostat, inputs, mvv_data
from .errors import CompareError
from .methods import MVV, SHARDLOW, Method
from .script.pair_styles import DPD_STYLES, stock_name
from .script.syntax import Edit, split_words
from .script.system import System
from .verdict import Point

# Any other integrator does something that the script's earlier runs may rely on.
_PLAIN_INTEGRATORS = ("nve", "mvv/dpd", "shf")


@dataclass(frozen=True)
class Paste:
    edits: Sequence[Edit]
    problem: str = ""  # why the script does not run with them, if it does not

    def lines(self) -> Iterator[str]:
        """Valid LAMMPS input, with comments that say where each part goes."""
        for edit in self.edits:
            verb = "before" if not edit.replaces else "in place of" if edit.commands else "delete"
            yield f"# {verb} {edit.line.place}" + (f"; {edit.remark}" if edit.remark else "")
            yield from edit.commands


def find(system: System, point: Point, rehearse: Callable[[Sequence[Edit]], float]) -> Paste:
    """The simplest edits with which the script runs. `rehearse` gives its last time step."""
    problem = ""
    for edits in _candidates(system, point):
        try:
            time_step = rehearse(edits)
        except CompareError as error:
            problem = str(error).splitlines()[0]
            continue
        if time_step == point.dt:
            return Paste(edits, _problem_with_barostat(system, point.method))
        problem = f"its last run keeps a time step of {time_step:g}"
    return Paste(edits, problem)


def _problem_with_barostat(system: System, method: Method) -> str:
    has_barostat = system.barostats or any(map(barostat.is_nose_hoover, system.integrators))
    if method.uses_plugin or not has_barostat:
        return ""
    return "it has no barostat that works: fix shf/press needs the plugin's pair style"


def _candidates(system: System, point: Point) -> Iterator[list[Edit]]:
    pair_edits = list(_pair_edits(system, point.method))
    integrator, *others = system.integrators
    is_plain = integrator.words[3] in _PLAIN_INTEGRATORS and not integrator.line.is_nested
    if is_plain and not others and not _needs_new_pair_style(system, point.method):
        yield [*pair_edits, *_in_place(system, point)]
    yield [*pair_edits, *_for_the_last_run(system, point)]


def _pair_edits(system: System, method: Method) -> Iterator[Edit]:
    pair_style = system.pair_style
    line, written = pair_style.line, split_words(pair_style.line.text)
    if method == MVV and mvv_data.is_missing(system):
        command = f"atom_style hybrid {system.state.atom_style} mdpd"
        remark = "a data file needs the columns of this style"
        yield Edit(system.landmarks.box.line, (command,), remark=remark)
    elif not method.uses_plugin or _needs_new_pair_style(system, method):
        return
    elif written[0] == "pair_style" and stock_name(written[1]) in DPD_STYLES and not line.is_nested:
        # The user's own arguments, variables and all.
        arguments = line.text.split(maxsplit=2)[2]
        yield Edit(line, (f"pair_style {pair_style.words[1]}/shf {arguments}",), replaces=True)
    else:
        yield Edit(line, ("suffix shf",))


def _needs_new_pair_style(system: System, method: Method) -> bool:
    """Whether the coefficients must change too: in their numbers, or in the style they name."""
    words = system.pair_style.line.text.split()[2:]
    has_other_suffix = any(stock_name(w) != w and not w.endswith("/shf") for w in words)
    return method == SHARDLOW or (method.uses_plugin and has_other_suffix)


def _in_place(system: System, point: Point) -> Iterator[Edit]:
    """Earlier runs gain too, and the script stays as short as it was."""
    marks, time_step = system.landmarks, _time_step(point)
    integrator = system.integrators[0]
    commands = inputs.integrator_commands(system, point.method, integrator.words[1])
    yield Edit(integrator.line, tuple(commands), replaces=True)
    settings, remark = _last_settings(system, point), _step_remark(system, point)
    if not marks.step_locks:
        yield Edit(marks.last_run.line, (time_step, *settings), remark=remark)
        return
    if marks.time_step and not marks.time_step.line.is_nested:
        yield Edit(marks.time_step.line, (time_step,), replaces=True, remark=remark)
    else:
        yield Edit(marks.step_locks[0].line, (time_step,), remark=remark)
    yield Edit(marks.last_run.line, tuple(settings))


def _for_the_last_run(system: System, point: Point) -> Iterator[Edit]:
    """Earlier runs keep their integrator and their time step."""
    marks = system.landmarks
    kept, *dropped = (fix.words[1] for fix in system.integrators)
    commands = [f"unfix {fix.words[1]}" for fix in (*system.integrators, *marks.step_locks)]
    if _needs_new_pair_style(system, point.method):
        commands += ["pair_style none", *(["suffix shf"] if point.method.uses_plugin else [])]
        commands += inputs.pair_commands(system, point.method, system.pair_style)
        commands += [str(c) for c in system.settings if c.name == "pair_modify"]
    commands += [_time_step(point), *inputs.group_commands(system)]
    commands += inputs.integrator_commands(system, point.method, kept)
    remarks = [_step_remark(system, point)]
    # One barostat scales the box for all the atoms.
    replaced = next(filter(barostat.is_nose_hoover, system.integrators), None)
    if replaced and point.method.uses_plugin:
        command, remark = barostat.replacement(replaced)
        commands.append(command)
        remarks.append(remark)
    commands += [*map(str, marks.step_locks), *_last_settings(system, point)]
    yield Edit(marks.last_run.line, tuple(commands), remark="; ".join(filter(None, remarks)))
    for line in marks.closing_lines:
        if line.text.split()[-1] in dropped:
            yield Edit(line, (), replaces=True)


def _last_settings(system: System, point: Point) -> list[str]:
    commands = inputs.neighbor_commands(system, point.skin)
    if "pre" in system.landmarks.last_run.words:  # it would not take notice of the changes
        commands.append("run 0 post no")
    return commands


def _time_step(point: Point) -> str:
    return f"timestep {point.dt!r}"


def _step_remark(system: System, point: Point) -> str:
    factor = f"{system.state.time_step / point.dt:.4g}"
    return "" if factor == "1" else f"multiply counts of steps from here on by {factor}"
