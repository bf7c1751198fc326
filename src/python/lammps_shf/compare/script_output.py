"""The script's own output, made fit for the short stretches in which a method is timed.

A step with output costs some methods twice as much as a plain one, and others hardly more.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .script.syntax import Command, Line

MIN_STRETCH = 40
MAX_INTERVAL = 200  # rarer output costs little, and would need long stretches
_SAMPLERS = {"ave/time", "ave/chunk", "ave/atom", "ave/grid", "ave/histo", "ave/histo/weight"}
_PLAIN_DUMPS = {"atom", "custom", "local", "xyz", "yaml", "dcd", "xtc"}


@dataclass(frozen=True)
class Output:
    definitions: Sequence[str] = ()
    thermo: Sequence[str] = ()
    stretch: int = MIN_STRETCH  # in steps; each holds the same output if it starts at a multiple
    lines: Sequence[Line] = ()  # those that ask for output often enough to count


def frequent_output(commands: Sequence[Command], scratch: str) -> Output:
    """Of `System.output`. The names of the files that it writes begin with `scratch`."""
    commands = list(_with_plain_dumps(map(_evenly_spread, commands)))
    intervals = {c: n for c in commands if 0 < (n := _interval(c)) <= MAX_INTERVAL}
    if not intervals:
        return Output()
    # Rare averages stay, since frequent output may refer to them.
    dumps = {command.word(1) for command in intervals if command.name == "dump"}
    definitions = [
        str(_writing_to(f"{scratch}{index}", command))
        for index, command in enumerate(commands)
        if not command.name.startswith("thermo")
        and (not command.name.startswith("dump") or command.word(1) in dumps)
        and command.word(3) not in ("imd", "halt")
    ]
    thermo_interval = next((n for c, n in intervals.items() if c.name == "thermo"), 0)
    thermo = [str(c) for c in commands if c.name.startswith("thermo") and thermo_interval]
    period = math.lcm(*intervals.values())
    if period > 2 * MAX_INTERVAL:
        # A run ends with thermo output, which may use averages that exist only on its own steps.
        period = _round_up(max(intervals.values()), thermo_interval or 1)
    lines = [command.line for command in intervals]
    return Output(definitions, thermo, _round_up(MIN_STRETCH, period), lines)


def _round_up(number: int, unit: int) -> int:
    return unit * math.ceil(number / unit)


def _whole(word: str) -> int:
    return int(word) if word.isdecimal() else 0


def _interval(command: Command) -> int:
    """Steps from one output to the next, or 0 if there is no fixed number."""
    if command.name == "thermo":
        return _whole(command.word(1))
    is_periodic = command.name in ("fix", "dump") and command.word(3) not in ("imd", "halt")
    return _whole(command.word(4)) if is_periodic else 0


def _evenly_spread(command: Command) -> Command:
    """The same number of samples, from the start and without pauses."""
    if command.name != "fix":
        return command
    words = list(command.words)
    if words[3] == "halt" and command.word(5).startswith("v_"):  # the cost, without the halt
        return command.with_words([*words[:3], "ave/time", words[4], "1", words[4], words[5]])
    if "start" in words[5:-1]:
        words[words.index("start", 5) + 1] = "0"
    if words[3] in _SAMPLERS:
        every, repeat, period = (max(1, _whole(word)) for word in words[4:7])
        # Its inputs may exist only on multiples of the old interval.
        choices = [
            n for n in range(every, min(period, 2 * MAX_INTERVAL) + 1, every) if period % n == 0
        ]
        if period // repeat <= MAX_INTERVAL and choices:
            every = min(choices, key=lambda n: abs(math.log(n * repeat / period)))
        else:
            every = period
        words[4:6] = str(every), str(period // every)
    return command.with_words(words)


def _with_plain_dumps(commands: Iterator[Command]) -> Iterator[Command]:
    """Text of the positions stands in for pictures and for formats that need a library."""
    stand_ins = set()
    for command in commands:
        if command.name == "dump":
            style = command.word(3).partition("/")[0]
            arguments = command.words[6:]
            if style not in _PLAIN_DUMPS:
                stand_ins.add(command.word(1))
                style, arguments = "atom", ()
            yield command.with_words((*command.words[:3], style, *command.words[4:6], *arguments))
        elif command.name != "dump_modify" or not (
            command.word(1) in stand_ins or any(w.startswith("compression") for w in command.words)
        ):
            yield command


def _writing_to(path: str, command: Command) -> Command:
    words = list(command.words)
    if command.name == "dump" and len(words) > 5:
        words[5] = path + (".bin" if words[5].endswith(".bin") else "")
    elif command.name == "fix":
        for index in range(5, len(words) - 1):
            if words[index] in ("file", "append"):
                words[index + 1] = path
    return command.with_words(words)
