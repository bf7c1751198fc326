"""shf-compare reads scripts as LAMMPS does, and leaves the user's files alone."""

import pytest

from lammps_shf.compare.errors import CompareError
from lammps_shf.compare.host import Host
from lammps_shf.compare.script.reader import read_system

BOX = """\
region box block 0 4 0 4 0 4
create_box 1 box
create_atoms 1 random 192 1 box
mass 1 1
comm_modify vel yes
"""
FORCES = """\
pair_style dpd 1.0 1.0 7
pair_coeff 1 1 25 4.5
"""
FLUID = BOX + FORCES + "fix 1 all nve\n"  # 8 lines


@pytest.fixture
def home(tmp_path):
    directory = tmp_path / "my project"
    directory.mkdir()
    return directory


@pytest.fixture
def read(home, tmp_path):
    def read(text, variables=(), max_steps=20):
        (home / "in.dpd").write_bytes(text if isinstance(text, bytes) else text.encode())
        with Host() as host:
            return read_system(home / "in.dpd", variables, max_steps, host, tmp_path / "box")

    return read


def coefficients(system):
    return [str(command) for command in system.pair_coefficients]


def definitions(system):
    return [str(command) for command in system.before_integrator + system.after_integrator]


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
)
def test_encodings_line_ends_and_continuation_lines(read, encoding, newline):
    text = FLUID + "pair_coeff 1 1 &  \n  30 9 # Störmer's\nrun 5"
    system = read(text.replace("\n", newline).encode(encoding))
    assert coefficients(system) == ["pair_coeff 1 1 30 9 1"]


def test_variables_includes_conditions_and_loops(read, home):
    (home / "force field.in").write_text("pair_coeff 1 1 $(v_a*v_turns) ${gamma}\n")
    system = read(
        FLUID
        + """
        variable gamma index 4.5
        variable a equal 10
        variable turns equal 0
        variable i loop 3
        label again
        variable turns equal ${turns}+1
        next i
        jump SELF again
        if "${gamma} < 5" then "quit" elif "${gamma} == 9" "include 'force field.in'" else "quit"
        run 5
        """,
        variables=[("gamma", "9")],
    )
    assert coefficients(system) == ["pair_coeff 1 1 30 9 1"]


def test_the_last_run_defines_the_system(read):
    system = read(
        BOX
        + """
        pair_style soft 1.0
        pair_coeff * * 10
        minimize 0 0 5 5
        fix push all nve/limit 0.1
        run 1000000
        unfix push
        reset_timestep 0
        pair_style dpd/tstat 1.0 2.0 1.0 7
        pair_coeff * * 3
        variable pull equal 0.1*c_t
        variable unused equal c_msd[4]
        compute t all temp
        compute msd all msd
        fix pull all addforce v_pull 0 0
        fix main all nve
        fix watch all ave/time 1 1 1000 v_unused
        fix hold all momentum 10 linear 0 1 1
        run 10
        unfix main
        run 0
        variable result equal $(f_watch)
        """
    )
    assert str(system.pair_style) == "pair_style dpd/tstat 2.0 2.0 1.0 7"
    assert [str(fix) for fix in system.integrators] == ["fix main all nve"]
    assert definitions(system) == [
        "variable pull equal 0.1*c_t",
        "region box block 0 4 0 4 0 4",
        "compute t all temp",
        "fix pull all addforce v_pull 0 0",
        "fix hold all momentum 10 linear 0 1 1",
    ]
    assert system.is_driven
    assert "line 11 is cut to 20 steps" in system.notes[0]


def test_no_file_of_the_user_is_touched(read, home, tmp_path, monkeypatch):
    monkeypatch.chdir(home)
    for name in ("log.lammps", "dump.txt", "state.data", "averages.txt", "../precious.txt"):
        (home / name).write_text("precious")

    def files():
        paths = [*home.rglob("*"), *tmp_path.glob("*.*")]
        return {path: path.read_bytes() for path in paths if path.name != "in.dpd"}

    before = files()
    system = read(
        FLUID
        + f"""
        log "{home}/log.lammps"
        dump 1 all atom 1 dump.txt
        restart 2 "{home}/restart"
        variable t equal temp
        fix a all ave/time 1 1 1 v_t file "{home}/averages.txt"
        fix b all ave/time 1 1 1 v_t file ../precious.txt
        fix c all balance 1 0.5 shift x 2 1.0 out "{home}/dump.txt"
        variable command string write_data
        run 4 every 2 "print x file '{home}/dump.txt'"
        ${{command}} "{home}/state.data"
        if "1 > 0" then "write_restart '{home}/new.restart'" "shell rm '{home}/dump.txt'"
        clear
        comm_modify vel yes
        pair_style dpd 1.0 1.0 7
        read_data "{home}/state.data"
        fix 1 all nve
        run 4
        """
    )
    assert files() == before
    # The script read back what it had written, and not the user's file of that name.
    assert system.state.atoms == 192
    assert coefficients(system) == ["pair_coeff 1 1 25 4.5 1"]


def test_hybrid_coefficients_from_a_data_file(read, home):
    text = "title\n\n2 atoms\n1 atom types\n" + "".join(f"0 4 {x}lo {x}hi\n" for x in "xyz")
    text += "\nMasses\n\n1 1\n\nPair Coeffs\n\n1 dpd 25 4.5\n\nAtoms\n\n1 1 1 1 1\n2 1 1.5 1 1\n"
    (home / "two.data").write_text(text)
    script = "comm_modify vel yes\npair_style hybrid dpd 1 1 7\nread_data two.data\n"
    script += "fix 1 all nve\nrun 0\n"
    system = read(script)
    assert coefficients(system) == ["pair_coeff 1 1 dpd 25 4.5"]
    assert system.state.energy == pytest.approx(25 / 2 * 0.5**2)

    (home / "two.data").write_text(text.replace("1.5", "1.6"))
    assert read(script).fingerprint != system.fingerprint


@pytest.mark.parametrize(
    ("ending", "line", "word"),
    [
        ("\nfix 2 all &\n nosuchstyle\nrun 5", 10, "nosuchstyle"),
        ("include missing.in", 9, "missing.in"),
        ("timestep ${missing}\nrun 5", 9, "missing"),
        ("print 'open\nrun 5", 9, "quote"),
        ("jump SELF nowhere", 9, "nowhere"),
        ("run_style respa 2 2\nrun 5", 9, "respa"),
        ("unfix 1\nrun 5", 10, "fix nve"),
        ("pair_style soft 1\npair_coeff * * 1\nrun 5", 9, "soft"),
        ("fix 2 all deform 1 x scale 1.01\nrun 5", 9, "x scale"),
        ("variable f equal ramp(0,1)\nfix 2 all addforce v_f 0 0\nrun 5", 9, "ramp"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(read, ending, line, word):
    with pytest.raises(CompareError, match=f"in.dpd, line {line}: .*{word}"):
        read(FLUID + ending)
