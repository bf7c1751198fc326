"""The text of a LAMMPS input script: encodings, continuation lines, comments, quotes and `$`."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..errors import CompareError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What text picks up in a word processor or a PDF. LAMMPS forgives these too.
_LOOKALIKES = str.maketrans(
    "\u00a0\u2009\u202f\u2018\u2019\u201c\u201d\u2212", "   ''\"\"-", "\ufeff\u200b\x1a"
)
_QUOTED = r'""".*?"""|"[^"]*"|\'[^\']*\''
_BEFORE_COMMENT = re.compile(rf"(?:{_QUOTED}|[^#\"'])*", re.DOTALL)
_QUOTED_OR_DOLLAR = re.compile(rf"{_QUOTED}|\$", re.DOTALL)
_WORD = re.compile(r'"""(.*?)"""|"([^"]*)"|\'([^\']*)\'|(\S+)', re.DOTALL)


@dataclass(frozen=True)
class Line:
    """One command as the user wrote it, without its comment."""

    text: str
    path: Path
    number: int
    is_nested: bool = False  # within an `if`, so that it cannot be replaced on its own

    @property
    def place(self) -> str:
        return f"{self.path.name}, line {self.number}"

    def error(self, problem: str) -> CompareError:
        return CompareError(f"{self.path}, line {self.number}: {problem}\n    {self.text}")


def places(lines: Iterable[Line]) -> str:
    """Such as "in.melt, lines 3, 7; output.in, line 2"."""
    numbers: dict[str, set[int]] = {}
    for line in lines:
        numbers.setdefault(line.path.name, set()).add(line.number)
    return "; ".join(
        f"{name}, line{'s' * (len(found) > 1)} {', '.join(map(str, sorted(found)))}"
        for name, found in numbers.items()
    )


@dataclass(frozen=True)
class Command:
    """The words of a line once its variables have been substituted."""

    words: tuple[str, ...]
    line: Line

    @property
    def name(self) -> str:
        return self.words[0]

    def word(self, index: int) -> str:
        """The word at `index`, or "" in a command too short, which LAMMPS will complain of."""
        return self.words[index] if index < len(self.words) else ""

    def with_words(self, words: Iterable[str]) -> Command:
        return replace(self, words=tuple(words))

    def __str__(self) -> str:
        return " ".join(map(quote, self.words))


@dataclass(frozen=True)
class Edit:
    """Commands that go before a line of the script, or take its place."""

    line: Line
    commands: tuple[str, ...]
    replaces: bool = False
    remark: str = ""


def edited(lines: Iterable[Line], edits: Sequence[Edit]) -> list[Line]:
    result = []
    for line in lines:
        here = [edit for edit in edits if edit.line.place == line.place]
        result += [replace(line, text=text) for edit in here for text in edit.commands]
        if not any(edit.replaces for edit in here):
            result.append(line)
    return result


def read_lines(path: Path) -> list[Line]:
    """The commands in a file, with continuation lines joined."""
    lines = []
    text, first = "", 1
    for number, physical in enumerate(re.split(r"\r*\n|\r", _decode(path) + "\n"), start=1):
        if not text:
            first = number
        text += physical.rstrip()
        if text.endswith("&"):
            text = text[:-1]
        elif text.count('"""') % 2:
            text += "\n"
        else:
            lines.append(strip_comment(Line(text, path, first)))
            text = ""
    if text:
        raise Line(text.splitlines()[0], path, first).error('this """ is never closed')
    return [line for line in lines if line.text]


def _decode(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise CompareError(f"cannot read '{path}': {error.strerror}") from error
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    # Bytes of a legacy code page pass through as they are, as they do in LAMMPS.
    text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "replace")
    if "\0" in text:
        raise CompareError(f"'{path}' is not a text file; give a LAMMPS input script in UTF-8")
    return text.translate(_LOOKALIKES)


def strip_comment(line: Line) -> Line:
    match = _BEFORE_COMMENT.match(line.text)
    end = match.end() if match else 0
    if line.text[end : end + 1] not in ("", "#"):
        raise line.error("a quote is never closed")
    return replace(line, text=line.text[:end].strip())


def split_words(text: str) -> tuple[str, ...]:
    return tuple("".join(groups) for groups in _WORD.findall(text))


def quote(word: str) -> str:
    """Write `word` so that LAMMPS reads it back as one word, unchanged."""
    if word and not re.search(r"[\s#$&\"']", word):
        return word
    if "\n" not in word:
        for mark in "\"'":
            if mark not in word:
                return mark + word + mark
    return f'"""{word}"""'


def substitute(line: Line, evaluate: Callable[[str], str]) -> str:
    """Replace each `$x`, `${name}` and `$(formula)` outside quotes by what `evaluate` gives."""
    text, result, done = line.text, "", 0
    while match := _QUOTED_OR_DOLLAR.search(text, done):
        if match.group() == "$":
            end = _end_of_reference(line, match.start())
            result += text[done : match.start()] + evaluate(text[match.start() : end])
        else:
            end = match.end()
            result += text[done:end]
        done = end
    return result + text[done:]


def _end_of_reference(line: Line, dollar: int) -> int:
    opening = line.text[dollar + 1 : dollar + 2]
    closing = {"{": "}", "(": ")"}.get(opening)
    if closing is None:
        return dollar + 2
    depth = 0
    for index in range(dollar + 1, len(line.text)):
        depth += (line.text[index] == opening) - (line.text[index] == closing)
        if depth == 0:
            return index + 1
    raise line.error(f"'${opening}' has no closing '{closing}'")
