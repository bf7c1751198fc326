"""shf-compare reads scripts as LAMMPS does, and leaves the user's files alone."""

import pytest

from lammps_shf.compare.errors import CompareError
from lammps_shf.compare.host import Host
from lammps_shf.compare.script.interpreter import MAX_COMMANDS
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


def read_back(read, before, after):
    """The system of a script that starts from the restart file of another."""
    return read(
        f"{before}\nwrite_restart saved\nclear\nread_restart saved\n{after}\nfix 1 all nve\nrun 2"
    )


@pytest.mark.parametrize(
    ("style", "numbers"),
    [
        ("dpd 1.25 0.9 7", "25 4.5 0.8"),
        ("dpd/tstat 1.25 1.25 0.9 7", "4.5 0.8"),
        ("dpd/ext 1.25 0.9 7", "25 4.5 2 0.5 1 0.8"),
        ("dpd/ext/tstat 1.25 1.25 0.9 7", "4.5 2 0.5 1 0.8"),
    ],
)
@pytest.mark.parametrize("suffix", ["", "suffix shf"])
def test_a_restart_file_gives_the_pair_style(read, home, style, numbers, suffix):
    forces = f"{suffix}\npair_style {style}\npair_coeff 1 1 {numbers}\n"
    (home / "in.first").write_text(f"{BOX}{forces}write_restart saved.100\n")
    with Host() as host:
        host.run(home / "in.first", home / "log", home)
    system = read("read_restart saved.*\nfix 1 all nve\nrun 2")
    assert str(system.pair_style) == f"pair_style {style}"
    assert coefficients(system) == [f"pair_coeff 1 1 {numbers}"]


def test_a_restart_file_gives_the_parts_of_a_hybrid(read):
    style = "pair_style hybrid/overlay lj/cut 0.5 dpd 1 1 7 soft 0.7 dpd 1 0.8 9"
    modifiers = ["pair_modify pair lj/cut shift yes", "pair_modify pair soft mix arithmetic"]
    numbers = ["lj/cut 1 0.001", "dpd 1 25 4.5", "soft 2", "dpd 2 5 1"]
    forces = "".join(f"pair_coeff 1 1 {words}\n" for words in numbers)
    system = read_back(read, "\n".join([BOX, style, forces, *modifiers]), forces)
    assert str(system.pair_style) == style
    assert [str(command) for command in system.settings] == modifiers


@pytest.mark.parametrize(
    ("style", "numbers"),
    [
        ("dpd/coul/slater/long 1 0.9 7 0.25 1.5", ["25 4.5 yes 0.8"]),
        (
            "hybrid/overlay coul/slater/long/shf 0.25 1.5 dpd 1 1 7",
            ["coul/slater/long/shf", "dpd 25 4.5"],
        ),
    ],
)
def test_a_restart_file_gives_a_charged_style(read, style, numbers):
    forces = "".join(f"pair_coeff 1 1 {words}\n" for words in numbers)
    charges = "set atom 1 charge 1\nset atom 2 charge -1\n"
    before = f"atom_style charge\n{BOX}{charges}pair_style {style}\n{forces}kspace_style ewald 0.01"
    system = read_back(read, before, "kspace_style ewald 0.01\n" + forces * ("hybrid" in style))
    assert str(system.pair_style) == f"pair_style {style}".replace("/shf", "")
    assert coefficients(system) == forces.replace("/shf", "").splitlines()


def test_an_unreadable_style_in_a_restart_file_is_named(read):
    forces = "pair_coeff 1 1 dpd 25 4.5\npair_coeff 1 1 zero\n"
    with pytest.raises(CompareError, match="line 12: .*'zero'.*repeat the 'pair_style'"):
        read_back(read, f"{BOX}pair_style hybrid/overlay dpd 1 1 7 zero 1\n{forces}", forces)


@pytest.mark.parametrize("is_split", [False, True])
def test_a_script_over_the_limit_is_refused_before_any_of_it_runs(read, home, tmp_path, is_split):
    part = "mass 1 1\n" * (MAX_COMMANDS // 20)
    (home / "part.in").write_text(part)
    with pytest.raises(CompareError, match=f"at most {MAX_COMMANDS:,} commands") as refusal:
        read(FLUID + ("include part.in\n" if is_split else part) * 20 + "run 5")
    assert "not end" not in str(refusal.value)
    assert "create_box" not in (tmp_path / "box/shf-compare.log").read_text()


def test_a_long_loop_that_makes_progress_is_followed(read):
    loop = """
        variable turns equal 0
        label outer
        jump SELF inner
        label inner
        variable turns equal $(v_turns+1)
        if "${turns} < 400" then "jump SELF outer"
        pair_coeff 1 1 ${turns} 4.5
        run 0
        """
    assert coefficients(read(FLUID + loop)) == ["pair_coeff 1 1 400 4.5 1"]


@pytest.mark.parametrize(
    ("velocity", "is_driven"), [("set 1 0 0", True), ("set 0 0 0", False), ("create 1 5", False)]
)
@pytest.mark.parametrize("holding", ["fix 1 fluid nve", "fix 2 wall setforce 0 0 0"])
def test_a_wall_that_slides_drives_the_system(read, holding, velocity, is_driven):
    groups = "group wall id 1:30\ngroup fluid subtract all wall\n"
    script = FLUID.replace("fix 1 all nve\n", "" if "nve" in holding else "fix 1 all nve\n")
    assert (
        read(f"{script}{groups}velocity wall {velocity}\n{holding}\nrun 5").is_driven == is_driven
    )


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
        ("run \u00b2", 9, "whole number"),
        ("delete_atoms group all\nrun 5", 8, "fewer than two"),
        ("group none empty\nunfix 1\nfix 1 none nve\nrun 5", 11, "fewer than two"),
        ("label on\nrun 5\njump SELF on", 11, "does not end"),
        ('label on\nrun 5\nif "$(step) < 1e6" then "jump SELF on"', 11, "does not end"),
        ("pair_style soft 1\npair_coeff * * 1\nrun 5", 9, "soft"),
        ("fix 2 all deform 1 x scale 1.01\nrun 5", 9, "x scale"),
        ("variable f equal ramp(0,1)\nfix 2 all addforce v_f 0 0\nrun 5", 9, "ramp"),
    ],
)
def test_a_refusal_names_the_line_and_the_cause(read, ending, line, word):
    with pytest.raises(CompareError, match=f"in.dpd, line {line}: .*{word}"):
        read(FLUID + ending)
