"""The control flow of a script: `include`, `jump`, `label`, `next`, `if` and `quit`.

It is followed here, and not in LAMMPS, so that every command can be seen before it runs, even one
that a variable or an `if` puts together. LAMMPS still evaluates each variable and condition.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..host import Session
from .sandbox import Sandbox
from .syntax import (
    Command,
    Edit,
    Line,
    edited,
    quote,
    read_lines,
    split_words,
    strip_comment,
    substitute,
)

MAX_COMMANDS = 200_000
_MAX_IDLE_TURNS = 300
_MAX_DEPTH = 32
_TOO_LONG = (
    f"shf-compare follows at most {MAX_COMMANDS:,} commands, counting each turn of a loop; let "
    "LAMMPS save the system, and give a script that starts with read_data or read_restart"
)
_MAY_LEAD_TO_RUN = re.compile(r"(run|jump|include)\b|\$|if\s.*\b(run|jump|include)\b", re.DOTALL)


@dataclass
class _OpenFile:
    lines: list[Line]
    ahead: deque[Line]


@dataclass
class _Loop:
    turn_start: int  # in the history
    last_turn: Sequence[tuple[str, ...]] = ()
    repeats: int = 0


class Interpreter:
    """Yields the commands of a script in the order in which LAMMPS would run them."""

    def __init__(
        self, script: Path, session: Session, sandbox: Sandbox, edits: Sequence[Edit]
    ) -> None:
        self._session = session
        self._sandbox = sandbox
        self._edits = edits
        self._lines_by_path: dict[Path, list[Line]] = {}
        lines = self._lines_of(script)
        self._files = [_OpenFile(lines, deque(lines))]
        self._skip_next_jump = False
        self._history: list[tuple[str, ...]] = []  # all that was done and tested
        self._loops: dict[Line, _Loop] = {}  # by their jumps
        self.line = Line("", script, 1)
        self._require_short(lines, MAX_COMMANDS, depth=1)

    def commands(self, is_ignored: Callable[[str], bool]) -> Iterator[Command]:
        """Ignored commands are not even substituted: they may ask for results of a long run."""
        handlers: dict[str, Callable[[Command], None]] = {
            "if": self._if,
            "include": self._include,
            "jump": self._jump,
            "label": lambda _: None,
            "next": self._next,
            "quit": lambda _: self._files.clear(),
        }
        for _ in range(MAX_COMMANDS + 1):
            while self._files and not self._files[-1].ahead:
                self._files.pop()
            if not self._files:
                return
            self.line = self._files[-1].ahead.popleft()
            if not self.line.text or is_ignored(self.line.text.split()[0]):
                continue
            words = split_words(substitute(self.line, self._session.evaluate))
            self._history.append(words)
            if words and words[0] in handlers:
                handlers[words[0]](Command(words, self.line))
            elif words and not is_ignored(words[0]):
                yield Command(words, self.line)
        raise self.line.error(_TOO_LONG)

    def may_run_again(self) -> bool:
        return any(_MAY_LEAD_TO_RUN.match(line.text) for line in self.lines_ahead())

    def lines_ahead(self) -> Iterator[Line]:
        return (line for file in reversed(self._files) for line in file.ahead)

    def _lines_of(self, path: Path) -> list[Line]:
        # LAMMPS may write a file of the sandbox anew.
        if path not in self._lines_by_path or self._sandbox.root in path.parents:
            self._lines_by_path[path] = edited(read_lines(path), self._edits)
        return self._lines_by_path[path]

    def _require_short(self, lines: Sequence[Line], allowed: int, depth: int) -> int:
        """Refuse before the work, as far as includes can be foreseen. Returns what is left."""
        for line in lines:
            allowed -= 1
            if allowed < 0:
                raise line.error(_TOO_LONG)
            if line.text == "quit":
                break
            if line.text.startswith("include") and depth < _MAX_DEPTH:
                words = split_words(line.text)
                if len(words) == 2 and (path := self._sandbox.find(words[1])):
                    allowed = self._require_short(self._lines_of(path), allowed, depth + 1)
        return allowed

    def _read(self, command: Command) -> list[Line]:
        path = self._sandbox.find(command.word(1))
        if path is None:
            raise command.line.error(f"cannot find the file '{command.word(1)}'")
        lines = self._lines_of(path)
        if len(lines) > MAX_COMMANDS:
            raise lines[MAX_COMMANDS].error(_TOO_LONG)
        return lines

    def _include(self, command: Command) -> None:
        if len(self._files) == _MAX_DEPTH:
            raise command.line.error("files include each other without end")
        lines = self._read(command)
        self._files.append(_OpenFile(lines, deque(lines)))

    def _jump(self, command: Command) -> None:
        if self._skip_next_jump:
            self._skip_next_jump = False
            return
        self._require_progress(command)
        lines = self._files[-1].lines if command.word(1) == "SELF" else self._read(command)
        ahead = deque(lines)
        if label := command.word(2):
            while ahead and split_words(ahead[0].text) != ("label", label):
                ahead.popleft()
            if not ahead:
                raise command.line.error(f"there is no 'label {label}'")
        self._files[-1] = _OpenFile(lines, ahead)

    def _require_progress(self, jump: Command) -> None:
        loop = self._loops.setdefault(jump.line, _Loop(len(self._history)))
        turn = self._history[loop.turn_start :]
        loop.repeats = loop.repeats + 1 if turn == loop.last_turn else 0
        loop.turn_start, loop.last_turn = len(self._history), turn
        if loop.repeats == _MAX_IDLE_TURNS:
            raise jump.line.error(
                f"this loop does not end: nothing that it tests has changed in {loop.repeats} "
                "turns, with its runs cut to --max-steps; give a script without it"
            )

    def _next(self, command: Command) -> None:
        self._session.execute(str(command))
        self._loops.clear()
        # LAMMPS deletes a variable that has run out of values.
        if not all(self._session.number(f"is_defined(variable,{v})") for v in command.words[1:]):
            self._skip_next_jump = True

    def _if(self, command: Command) -> None:
        if command.word(2) != "then":
            raise command.line.error("expected 'then' after the condition")
        # Each branch is a condition followed by its commands.
        branches = [[command.word(1)]]
        for word in command.words[3:]:
            if word == "elif":
                branches.append([])
            elif word == "else":
                branches.append(["1"])
            else:
                branches[-1].append(word)
        for branch in branches:
            if branch and self._is_true(replace(command.line, text=branch[0])):
                nested = replace(command.line, is_nested=True)
                lines = [strip_comment(replace(nested, text=text)) for text in branch[1:]]
                self._files[-1].ahead.extendleft(reversed(lines))
                return

    def _is_true(self, condition: Line) -> bool:
        text = substitute(condition, self._session.evaluate)
        self._history.append((text,))
        return self._session.is_true(quote(text))
