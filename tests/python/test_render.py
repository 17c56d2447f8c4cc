"""`analogfx.render`, and work in other processes."""

import inspect
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from click.testing import CliRunner

from analogfx import Chain, Gain, render
from analogfx._cli import main
from analogfx._cli.render import render as command
from tests.support.effects import bursts

DOUBLE = [Gain(gain_db=20 * np.log10(4)), Gain(gain_db=20 * np.log10(0.5))]


@pytest.fixture
def takes():
    Path("takes").mkdir()
    paths = [Path(f"takes/{name}.wav") for name in "abc"]
    for n, path in enumerate(paths, 1):
        soundfile.write(path, 0.1 * n * bursts(0.5, channels=1), 48_000, "FLOAT")
    return paths


def assert_doubled(takes):
    for take in takes:
        wet, dry = soundfile.read(f"wet/{take.name}")[0], soundfile.read(take)[0]
        np.testing.assert_allclose(wet, 2 * dry, atol=1e-6)


def test_the_function_writes_and_reports_what_the_command_does(takes):
    Path("mine.yaml").write_text("chain: [gate, highpass]")
    flags = "--loudness -20 --peak -3 --tail 0.1 --channels 2 --subtype float"
    words = f"mine.yaml takes/a.wav -o wet.wav {flags} --set highpass.freq_hz=300".split()
    printed = CliRunner().invoke(main, ["render", *words]).output
    expected = soundfile.read("wet.wav")[0]
    options = {"loudness": -20, "peak": -3, "tail": 0.1, "channels": 2, "subtype": "float"}
    report = render(
        "mine.yaml", takes[0], "wet.wav", force=True, set={"highpass.freq_hz": 300}, **options
    )
    np.testing.assert_array_equal(soundfile.read("wet.wav")[0], expected)
    assert str(report).split() == printed.split()
    assert report.files[0].after.loudness_lufs == pytest.approx(-20, abs=0.2)
    assert pickle.loads(pickle.dumps(report)) == report


def test_each_option_of_the_command_is_a_keyword():
    flags = {each.opts[-1][2:] for each in command.params if each.opts[-1].startswith("--")}
    assert flags == inspect.signature(render).parameters.keys() - {"preset", "input"}


def test_a_folder_is_reported_in_order_and_nothing_is_printed(takes, capfd):
    Path("takes/notes.txt").touch()
    report = render(DOUBLE, "takes", "wet")
    assert [each.source for each in report.files] == takes
    assert "notes.txt" in report.warnings[0]
    assert capfd.readouterr() == ("", "")
    assert_doubled(takes)


def test_a_bad_file_stops_no_other_and_its_error_can_be_pickled(takes):
    with pytest.raises(RuntimeError, match=r"gone\.wav") as caught:
        render(DOUBLE, ["gone.wav", *takes, "lost.wav"], "wet")
    assert_doubled(takes)
    twin = pickle.loads(pickle.dumps(caught.value))
    assert str(twin) == str(caught.value) and "lost.wav" in twin.__notes__[0]


@pytest.mark.parametrize(
    ("output", "options", "message"),
    [
        ("takes/b.wav", {}, "exists"),
        ("takes/a.wav", {"force": True}, "never replaced"),
        ("wet.wav", {"tail": -1}, "0 to 3600"),
        ("wet.wav", {"track": 0}, "from 1 up"),
        ("wet.wav", {"loudness": 16}, "Did you mean -16"),
        ("wet.wav", {"set": {"gain.gian_db": 1}}, "gain_db"),
    ],
)
def test_bad_options_are_refused_before_anything_is_written(takes, output, options, message):
    before = [take.read_bytes() for take in takes]
    with pytest.raises(ValueError, match=message):
        render(DOUBLE, takes[0], output, **options)
    assert [path.read_bytes() for path in sorted(Path().rglob("*.wav"))] == before


def test_a_pickled_chain_holds_no_path_that_another_system_could_not_make(orphans):
    assert b"pathlib" not in pickle.dumps(Chain(orphans))


def test_a_pickled_chain_plays_in_a_new_process_when_its_files_are_gone(orphans):
    chain, audio = Chain(orphans), bursts(0.05)
    program = "import pickle, sys; c, a = pickle.load(sys.stdin.buffer); c.process(a).tofile('wet')"
    subprocess.run([sys.executable, "-c", program], input=pickle.dumps((chain, audio)), check=True)
    wet = chain.process(audio)
    assert wet.any() and Path("wet").read_bytes() == wet.tobytes()


@pytest.mark.slow
def test_a_batch_runs_on_a_dask_cluster(takes, orphans):
    from dask.distributed import Client, LocalCluster

    chain, audio = Chain(orphans), bursts(0.05)
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": "scratch"}
    with LocalCluster(n_workers=2, **local) as cluster, Client(cluster) as client:
        reports = client.gather([client.submit(render, DOUBLE, take, "wet/") for take in takes])
        wet = client.submit(chain.process, audio).result()
        with pytest.raises(ValueError, match="no such file"):
            client.submit(render, "vocal", "gone.wav", "wet/").result()
    assert [report.files[0].source for report in reports] == takes
    assert_doubled(takes)
    np.testing.assert_array_equal(wet, chain.process(audio))
