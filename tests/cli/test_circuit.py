"""`analogfx circuit`, and what its --verify lets ngspice see."""

import re
import shutil
from pathlib import Path

import pytest

from analogfx._measure.circuit import ngspice, trial
from tests.support.command import command
from tests.support.netlists import ASSORTED
from tests.support.random_netlists import KINDS, random_netlist

DIVIDER = """Biased divider
.param top=10k
V1 vcc 0 9
Vin in 0 sin(0 1 1k)
C1 in out 1u
R1 vcc out {top}
R2 out 0 5k
D1 0 out si
.model si d(is=1n)
"""


@pytest.fixture(autouse=True)
def short_swell(monkeypatch, tmp_path):
    monkeypatch.setattr(trial, "SWELL_S", 0.005)
    monkeypatch.chdir(tmp_path)


def circuit(text, *options):
    Path("a.cir").write_text(text, encoding="utf-8")
    return command("circuit", "a.cir", *options)


def figure(result, label):
    return float(re.search(rf"(?m)^\s*{label}\s+(-?[\d.]+)", result.stdout)[1])


def difference_db(result):
    return figure(result, "Difference from ngspice:")


def put_in_place_of_ngspice(script, monkeypatch):
    program = Path("bin/ngspice").absolute()
    program.parent.mkdir()
    program.write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(program.parent), prepend=":")


def test_it_shows_the_ends_knobs_bias_points_and_load():
    result = circuit(DIVIDER)
    assert result.exit_code == 0
    assert re.search(r"input\s+in\n\s+output\s+out\n", result.stdout)
    assert re.search(r"top\s+10k", result.stdout)
    assert figure(result, "out") == pytest.approx(9 * 4975 / 14_975, abs=0.001)  # with the load
    assert figure(result, "v1") == pytest.approx(9 / 14.975, abs=0.001)
    assert "% of a core" in result.stdout


@pytest.mark.linux
def test_bias_points_and_the_check_follow_the_knobs_and_the_load():
    result = circuit(
        DIVIDER, "--knob", "top=7k5", "--load-ohms", "5k", "--source-ohms", "1k", "--verify"
    )
    assert figure(result, "out") == pytest.approx(2.25, abs=0.001)
    assert difference_db(result) < -60


def test_options_choose_the_subcircuit_and_the_nodes():
    text = "Two\n.subckt one a b\nR1 a b 1k\n.ends\n.subckt two c d e\nR1 c d 1k\nR2 d e 1k\n.ends"
    assert "one, two" in circuit(text).stderr
    result = circuit(text, "--subcircuit", "two", "--input-node", "e", "--output-node", "c")
    assert re.search(r"input\s+e\n\s+output\s+c\n", result.stdout)


def test_an_ignored_model_parameter_gets_a_warning_with_its_line():
    result = circuit(DIVIDER.replace("is=1n", "is=1n wobble=3"))
    assert result.exit_code == 0
    assert re.search(r"a\.cir:9: .*wobble", result.stderr)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--knob top", "NAME=VALUE"),
        ("--knob top=loud", "needs a number"),
        ("--knob tip=1k", 'Did you mean "top"?'),
        ("--output-node outt", 'Did you mean "out"?'),
        ("--load-ohms 0", "load_ohms"),
        ("--level nan", "--level"),
    ],
)
def test_a_bad_option_is_explained(options, message):
    result = circuit(DIVIDER, *options.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.linux
@pytest.mark.parametrize("name", ["boyle_op_amp", "cmos_fuzz", "phaser", "table_and_switch"])
def test_verify_agrees_on_circuits_as_people_write_them(name):
    result = command("circuit", ASSORTED / f"{name}.cir", "--verify")
    assert result.exit_code == 0
    assert difference_db(result) < -30


@pytest.mark.linux
@pytest.mark.slow
@pytest.mark.parametrize("seed", range(len(KINDS)))
def test_verify_can_write_out_every_kind_of_part(seed):
    assert difference_db(circuit(random_netlist(seed), "--verify", "--level", 4)) < -30


@pytest.mark.linux
def test_verify_starts_both_programs_from_the_initial_conditions():
    text = "Charged\nR1 in out 10k\nC1 out 0 100n\n.ic v(out)=1"
    assert difference_db(circuit(text, "--verify")) < -50


@pytest.mark.linux
def test_verify_does_not_count_ringing_that_is_above_hearing():
    text = "Cut off\nE1 a 0 in 0 20\nL1 a out 100m\nB1 out 0 I=max(v(out)-1,0)/1k"
    assert difference_db(circuit(text, "--verify")) < -35


@pytest.mark.linux
def test_verify_fails_on_a_sharp_resonance_that_sampling_detunes():
    tank = "V2 a 0 sin(0 1 15k)\nR2 a out 50k\nL1 out 0 10m\nC1 out 0 11.26n"
    result = circuit(f"Whistle\nR1 in out 1meg\n{tank}", "--verify")
    assert result.exit_code == 1
    assert difference_db(result) > -30
    assert "They disagree" in result.stdout


@pytest.mark.linux
def test_verify_does_not_call_silence_agreement():
    result = circuit("Cut\n.param g=0\nR1 in 0 1k\nE1 out 0 in 0 {g}", "--verify")
    assert result.exit_code == 1
    assert "silent" in result.stderr


@pytest.mark.linux
def test_none_of_the_users_text_reaches_ngspice(tmp_path, monkeypatch):
    script = (
        f'ls -A > {tmp_path}/folder; cp deck.cir {tmp_path}; exec {shutil.which("ngspice")} "$@"'
    )
    put_in_place_of_ngspice(script, monkeypatch)
    touch = f"shell touch {tmp_path}/secret"
    Path(".spiceinit").write_text(touch)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("SPICE_USERINIT_DIR", str(tmp_path))
    Path("secret.lib").write_text(
        f"*# {touch}\n.model secret d(secret=1)\n.control\n{touch}\n.endc"
    )
    text = f"""*ng_script secret
*# {touch}
.include secret.lib
.param secret=1k
.options secret=1
Rsecret in secret {{secret}} ; secret
Vsecret secret out 0
Dsecret out 0 secret
Bsecret out 0 I=v(secret)*i(Vsecret)
.nodeset v(secret)=0
.control
{touch}
.endc
"""
    assert difference_db(circuit(text, "--verify")) < -60
    assert "secret" not in Path("deck.cir").read_text().lower()
    assert Path("folder").read_text() == "deck.cir\n"
    assert not Path("secret").exists()


def test_without_ngspice_it_says_how_to_get_it(monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert circuit(DIVIDER).exit_code == 0
    result = circuit(DIVIDER, "--verify")
    assert result.exit_code == 1
    assert "apt install ngspice" in result.stderr


@pytest.mark.linux
@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("exec sleep 30", "did not finish"),
        ("echo 'doAnalyses: Timestep too small; node n3' >&2; exit 1", "Timestep too small"),
    ],
)
def test_an_ngspice_that_stalls_or_fails_is_reported(script, message, monkeypatch):
    put_in_place_of_ngspice(script, monkeypatch)
    if "sleep" in script:
        monkeypatch.setattr(ngspice, "TIME_LIMIT_S", 0.1)
    result = circuit(DIVIDER, "--verify")
    assert result.exit_code == 1
    assert message in result.stderr
