"""The control flow of a script: `include`, `jump`, `label`, `next`, `if` and `quit`.

It is followed here, and not in LAMMPS, so that every command can be seen before it runs, even one
that a variable or an `if` puts together. LAMMPS still evaluates each variable and condition.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ..host import Session
from .sandbox import Sandbox
from .syntax import Command, Line, quote, read_lines, split_words, strip_comment, substitute

_MAX_LINES = 200_000
_MAX_DEPTH = 32
_MAY_LEAD_TO_RUN = re.compile(r"(run|jump|include)\b|\$|if\s.*\b(run|jump|include)\b", re.DOTALL)


@dataclass
class _OpenFile:
    lines: list[Line]
    ahead: deque[Line]


class Interpreter:
    """Yields the commands of a script in the order in which LAMMPS would run them."""

    def __init__(self, script: Path, session: Session, sandbox: Sandbox) -> None:
        self._session = session
        self._sandbox = sandbox
        lines = read_lines(script)
        self._files = [_OpenFile(lines, deque(lines))]
        self._skip_next_jump = False
        self.line = Line("", script, 1)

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
        for _ in range(_MAX_LINES):
            while self._files and not self._files[-1].ahead:
                self._files.pop()
            if not self._files:
                return
            self.line = self._files[-1].ahead.popleft()
            if not self.line.text or is_ignored(self.line.text.split()[0]):
                continue
            words = split_words(substitute(self.line, self._session.evaluate))
            if words and words[0] in handlers:
                handlers[words[0]](Command(words, self.line))
            elif words and not is_ignored(words[0]):
                yield Command(words, self.line)
        raise self.line.error("this loop does not end; give a script without it")

    def may_run_again(self) -> bool:
        return any(_MAY_LEAD_TO_RUN.match(line.text) for file in self._files for line in file.ahead)

    def _read(self, command: Command) -> list[Line]:
        path = self._sandbox.find(command.word(1))
        if path is None:
            raise command.line.error(f"cannot find the file '{command.word(1)}'")
        return read_lines(path)

    def _include(self, command: Command) -> None:
        if len(self._files) == _MAX_DEPTH:
            raise command.line.error("files include each other without end")
        lines = self._read(command)
        self._files.append(_OpenFile(lines, deque(lines)))

    def _jump(self, command: Command) -> None:
        if self._skip_next_jump:
            self._skip_next_jump = False
            return
        lines = self._files[-1].lines if command.word(1) == "SELF" else self._read(command)
        ahead = deque(lines)
        if label := command.word(2):
            while ahead and split_words(ahead[0].text) != ("label", label):
                ahead.popleft()
            if not ahead:
                raise command.line.error(f"there is no 'label {label}'")
        self._files[-1] = _OpenFile(lines, ahead)

    def _next(self, command: Command) -> None:
        self._session.execute(str(command))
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
            if branch and self._session.is_true(quote(branch[0])):
                lines = [strip_comment(replace(command.line, text=text)) for text in branch[1:]]
                self._files[-1].ahead.extendleft(reversed(lines))
                return
