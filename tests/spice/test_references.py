"""The reference files are what ngspice makes of the netlists today, and are exact enough."""

from dataclasses import replace

import numpy as np
import pytest

from tests.spice import benches, cases, ngspice, tables
from tests.support.signals import difference_db, to_db


def test_every_case_has_a_reference_and_every_reference_a_case():
    assert sorted(cases.REFERENCES.iterdir()) == sorted(case.path for case in cases.ALL)


@pytest.mark.slow
@pytest.mark.parametrize("case", cases.TRANSIENTS, ids=str)
def test_a_transient_reference_is_current(case):
    # Another build of ngspice may choose other steps, so the bits need not be the same.
    assert difference_db(case.reference(), case.simulate()) < -80


@pytest.mark.slow
@pytest.mark.parametrize("case", cases.PEDALS, ids=str)
def test_a_pedals_reference_is_current(case):
    assert difference_db(case.reference(), case.simulate()) < -75


@pytest.mark.parametrize("case", cases.PULTEC, ids=str)
def test_the_pultecs_reference_is_current(case):
    np.testing.assert_allclose(case.reference(), case.simulate(), rtol=0, atol=0.001)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["fairchild-threshold10-dc1-time1-tubes8", "flatline-sustain10-10uf"]
)
def test_the_hardest_references_hardly_move_when_the_time_step_is_halved(name):
    (case,) = (case for case in cases.TRANSIENTS if case.name == name)
    finer = replace(case, step_s=case.step_s / 2)
    assert difference_db(case.reference(), finer.simulate()) < -75


def test_the_tables_gain_at_rest_is_the_netlists():
    gain_db = to_db(benches.fairchild_rest_gain(tubes=2))
    assert gain_db == pytest.approx(tables.FAIRCHILD_REST_GAIN_DB, abs=0.005)


def test_a_bench_that_ngspice_rejects_is_an_error():
    with pytest.raises(ngspice.SpiceError, match="failed"):
        ngspice.simulate("pultec", ["X1 in out missing", ".ac lin 1 1k 1k"], ["out"])


def test_a_simulation_that_runs_on_is_stopped():
    endless = ["Vin in 0 sin(0 1 1k)", "X1 in out pultec", ".tran 1n 1000 999 1n"]
    with pytest.raises(ngspice.SpiceError, match="did not finish"):
        ngspice.simulate("pultec", endless, ["out"], timeout_s=0.2)
