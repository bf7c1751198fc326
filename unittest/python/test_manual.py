"""The manual agrees with the source, and its links resolve. None of this needs LAMMPS."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
DOC = ROOT / "doc"


def read(path):
    return path.read_text(encoding="utf-8")


def code_spans(text):
    return re.findall(r"`([^`]+)`", text)


def table_rows(text):
    """The cells of each row of each table, without the headers."""
    bodies = re.findall(r"^\|[-|]+\|\n((?:\|.*\n)+)", text, re.MULTILINE)
    lines = "".join(bodies).splitlines()
    return [[cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]] for line in lines]


def section(page, heading):
    return read(page).split(f"\n## {heading}\n")[1].split("\n## ")[0]


# ---- Reading C++ ----

STRING = r'"(?:\\.|[^"\\\n])*"'
TOKEN = re.compile(rf"//.*|/\*[\s\S]*?\*/|(?:{STRING}\s*)+|'(?:\\.|[^'\\])'|\w+|->|::|\S")


def tokens(source):
    """Comments are dropped, and adjacent string literals are one token."""
    return [token for token in TOKEN.findall(source) if not token.startswith(("//", "/*"))]


def text_of(token):
    """A string token's text, with … for each field of a format."""
    text = "".join(literal[1:-1] for literal in re.findall(STRING, token))
    return re.sub(r"\{[^{}]*\}", "…", text)


# ---- doc/messages.md ----

PRINTS = re.compile(
    r"(error_? (->|\.) (all|one|warning)|logmesg|(invalid_argument|runtime_error|logic_error)"
    # The project's own functions that pass a text on to one of those:
    r"|\b(fail|note|reject|stop|stop_unstable|warn)) \($"
)


def messages_in(source):
    """The strings in each call that prints or throws, joined by …"""
    words = tokens(source)
    for start, word in enumerate(words):
        if word != "(" or not PRINTS.search(" ".join(words[max(start - 3, 0) : start + 1])):
            continue
        depth, parts = 0, []
        for token in words[start:]:
            depth += {"(": 1, ")": -1}.get(token, 0)
            if depth == 0:
                break
            if token.startswith('"'):
                parts.append(text_of(token))
        yield "…".join(parts)


def undocumented(sources, quotes):
    """The messages that begin with none of the quotes."""
    missing = []
    for message in (message for source in sources for message in messages_in(source)):
        openings = (message, message.lstrip("…: "), message.lstrip("…: '"))
        is_only_a_prefix = len(re.findall(r"[^\s…]*[a-zA-Z][^\s…]*", message)) < 3
        # A quote of one word would cover too much.
        is_quoted = any(" " in q and text.startswith(q) for q in quotes for text in openings)
        if not is_only_a_prefix and not is_quoted:
            missing.append(message)
    return missing


def stale(sources, quotes):
    """The quotes that are part of no message, and of no string that may go into one."""
    texts = [message for source in sources for message in messages_in(source)]
    texts += [text_of(t) for source in sources for t in tokens(source) if t.startswith('"')]
    return [quote for quote in quotes if not any(quote in text for text in texts)]


@pytest.fixture(scope="module")
def sources():
    folders = [ROOT / "src" / name for name in ("core", "kernel", "lammps", "step")]
    files = [path for folder in folders for path in sorted(folder.rglob("*"))]
    return [read(path) for path in files if path.suffix in (".cpp", ".h")]


@pytest.fixture(scope="module")
def quotes():
    page = read(DOC / "messages.md")
    in_headers = re.findall(r"^\| after `(.+?)`", page, re.MULTILINE)
    in_rows = [quote for row in table_rows(page) for quote in code_spans(row[0])]
    # A header may have the prefix of all its rows, which stands for no message of its own.
    return in_rows + [quote for quote in in_headers if not quote.endswith(":")]


def test_the_page_has_every_message(sources, quotes):
    assert undocumented(sources, quotes) == [], "Add their first words to doc/messages.md"


def test_the_page_has_no_other_messages(sources, quotes):
    assert stale(sources, quotes) == [], "doc/messages.md quotes these, but src/ lacks them"


@pytest.mark.parametrize(
    "call",
    [
        'error->all(FLERR, "Fix shf has {} new "\n "faults", count(")"));',
        'lmp_->error->warning(FLERR, "Fix shf has {:.3g} new faults", \'"\');',
        'throw std::invalid_argument("Fix shf has " + std::to_string(n) + " new faults");',
        'reject("Fix shf has " + count + " new faults");  // as in fail("a b c")',
    ],
)
def test_a_new_message_is_noticed(call, quotes):
    (message,) = undocumented([call], quotes)
    assert message.startswith("Fix shf has … new faults")
    assert undocumented([call], ["Fix shf has … new"]) == []


def test_a_reworded_message_is_noticed(sources, quotes):
    reworded = [source.replace("has lost its compute", "lacks its compute") for source in sources]
    assert "Fix shf/press has lost its compute" in stale(reworded, quotes)
    assert any("lacks its compute" in message for message in undocumented(reworded, quotes))


# ---- doc/compatibility.md ----

# For each set of SchemeKind bits in style_table.cpp, what the page says under "refused by".
REFUSED_BY = {
    "": "none",
    "kEveryScheme": "every scheme",
    "kMidpoint": "`ba`",
    "kIndependentNoise|kMidpoint": "`ba`, `noise independent`",
    "kMidpoint|kShadow|kImplicitShadow": "`shadow`, `ba`",
    "~kOnePass": "all but `gw`",
    "kCorrected|kIndependentNoise|kMidpoint|kImplicitShadow": "all but `gw` and explicit `shadow`",
}
MOVES_ATOMS = ("kIntegrator", "kPrescribesMotion", "kBondConstraint")


def expected_entries():
    """For each section of the page, a list of (category, style, further cells...)."""
    source = read(ROOT / "src/lammps/host/style_table.cpp")
    rows = re.findall(
        rf'\{{"(\w+)",\s*((?:{STRING}\s*)+),\s*Role::(\w+)(?:,\s*([^,}}]+))?[,}}]', source
    )
    assert len(rows) == len(re.findall(r",\s*Role::", source)), "a row was not understood"
    entries = {}
    for category, styles, role, bits in rows:
        refused_by = REFUSED_BY["".join(bits.split())]
        status = "untested" if role == "kUnchecked" else "tested"
        if role in MOVES_ATOMS:
            heading, cells = "On other atoms only", (refused_by,)
        elif bits:
            heading = "Styles that `fix shf` refuses"
            cells = (refused_by, "" if bits == "kEveryScheme" else status)
        else:
            heading, cells = f"{status.capitalize()} fixes", ()
        for style in text_of(styles).split():
            entries.setdefault(heading, []).append((category, style, *cells))
    return entries


@pytest.mark.parametrize(
    ("heading", "columns"), [("Styles that `fix shf` refuses", 3), ("On other atoms only", 2)]
)
def test_the_tables_of_styles_are_those_of_the_source(heading, columns):
    found = [
        (row[0].split()[0], style, *row[1:columns])
        for row in table_rows(section(DOC / "compatibility.md", heading))
        for style in code_spans(row[0])
    ]
    assert sorted(found) == sorted(expected_entries()[heading])


@pytest.mark.parametrize("heading", ["Tested fixes", "Untested fixes"])
def test_the_lists_of_fixes_are_those_of_the_source(heading):
    bullets = section(DOC / "compatibility.md", heading).split("\n- ", 1)[1]
    found = [("fix", style) for style in code_spans(bullets)]
    assert sorted(found) == sorted(expected_entries()[heading])


# ---- Headings and links ----


def prose(page):
    return re.sub(r"^```[\s\S]*?^```", "", read(page), flags=re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    broken = []
    for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if re.match(r"\w+:", link):
            continue
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    return broken


PAGES = [*sorted(ROOT.glob("*.md")), ROOT / "examples/README.md", *sorted(DOC.glob("*.md"))]
STYLE_HEADINGS = {
    "pair": "Mixing, shift, table, tail correction, restart, rRESPA info",
    "fix": "Restart, fix_modify, output, run start/stop, minimize info",
    "compute": "Output info",
}


def name_of(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_resolve(page):
    assert broken_links(page) == []


def test_a_broken_link_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("## Is `it` so?\n[a](#is-it-so) [b](page.md#no) [c](gone.md) [d](https://x)\n")
    assert broken_links(page) == ["page.md#no", "gone.md"]


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page.name.split("_")[0] in STYLE_HEADINGS], ids=name_of
)
def test_a_style_has_the_headings_of_lammps(page):
    assert re.findall(r"^## (.+)", prose(page), re.MULTILINE) == [
        "Syntax",
        "Examples",
        "Description",
        STYLE_HEADINGS[page.name.split("_")[0]],
        "Restrictions",
        "Related commands",
        "Default",
    ]
