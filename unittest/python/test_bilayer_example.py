"""The tensionless bilayer, run briefly."""

from pytest import approx
from test_examples import EXAMPLES, averages


def test_the_area_per_lipid_is_that_of_fix_nph_at_a_short_step():
    lipid = EXAMPLES / "bilayer/lipid.mol"
    result = averages("bilayer/in.bilayer", molecule=lipid, settle=600, steps=1000)
    # It starts at 0.64. Four standard errors of so short a run are 0.009.
    assert result["area"] == approx(0.6069, abs=0.011)
