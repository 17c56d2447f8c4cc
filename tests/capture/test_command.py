"""`analogfx capture fit`, on a compressor that is written out here."""

import re
import sys

import numpy as np
import pytest
import soundfile
from scipy.signal import lfilter

from analogfx import Chain
from analogfx._capture.fit import stages as fitting
from analogfx._capture.fit.holdout import takes_of
from analogfx._capture.fit.pairs import load_pair
from analogfx._capture.signal.score import make_signal
from tests.support.command import command
from tests.support.signals import difference_db, noise, stereo, times_s

RATE_HZ = 16_000
DELAY_FRAMES = 123


def notes(seed, seconds=8):
    time_s = times_s(0.25, RATE_HZ)
    forces = np.random.default_rng(seed).permutation(np.geomspace(0.03, 0.5, 4 * seconds))
    dry = np.concatenate([force * np.exp(-12 * time_s) for force in forces])
    return dry * lfilter([0.5], [1, -0.7], noise(0, len(dry), seed))


def pedal(dry):
    """It inverts, and raises quiet notes by 6 dB."""
    return -2 * dry / (1 + 20 * lfilter([0.005], [1, -0.995], abs(dry)))


def record(folder, seconds=2):
    soundfile.write(folder / "dry.wav", notes(1, seconds), RATE_HZ, "PCM_24")
    wet = np.pad(pedal(notes(1, seconds)), (DELAY_FRAMES, 500))
    soundfile.write(folder / "wet.flac", stereo(0 * wet, wet), RATE_HZ, "PCM_24")
    return ["capture", "fit", "--pair", folder / "dry.wav", folder / "wet.flac"]


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fit")
    preset = folder / "new" / "my, #1.yaml"
    result = command(*record(folder, 8), "-o", preset, "--plot", folder / "fit.png")
    assert result.exit_code == 0, result.stderr
    return preset, result


def play(preset, dry):
    return Chain.load(preset, RATE_HZ, channels=1).process(dry)


def test_the_preset_keeps_gain_and_polarity_and_leaves_out_the_delay(fitted):
    assert difference_db(play(fitted[0], notes(2)), pedal(notes(2))) < -20


@pytest.mark.linux
def test_recordings_of_any_name_are_fitted_drawn_and_named_as_text(tmp_path):
    odd = '[red] "é" $_^$ \x1b[2J\udcff'
    *arguments, wet = record(tmp_path)
    wet = wet.rename(wet.with_stem(odd))
    result = command(*arguments, wet, "-o", f"{odd}.yaml", "--plot", f"{odd}.svg")
    assert result.exit_code == 0
    shown = r'[red] "é" $_^$ \x1b[2J\udcff'
    assert f"channel 2 of {shown}.flac" in result.stdout
    assert f"OK. {shown}: captured" in command("check", f"{odd}.yaml").stdout


def test_it_tells_the_delay_the_channel_its_progress_and_what_was_not_covered(fitted):
    _, result = fitted
    assert float(re.search(r"([\d.]+) samples .* late", result.stdout)[1]) == pytest.approx(
        DELAY_FRAMES, abs=0.05
    )
    assert "polarity inverted, channel 2 of wet.flac" in result.stdout
    assert re.search(r"Not covered.*levels over -\d+ dBFS.*the band over [\d.]+ kHz", result.stdout)
    assert re.search(r"\d+% dynamics", result.stderr)
    assert "Warning" not in result.stderr


def test_the_printed_figures_are_those_of_the_file_on_the_audio_kept_out(fitted):
    preset, result = fitted
    folder = preset.parents[1]
    (take,) = takes_of([load_pair(folder / "dry.wav", folder / "wet.flac")])
    kept_out = np.concatenate(take.held_out)
    dry, wet, played = (x[kept_out] for x in (notes(1), pedal(notes(1)), play(preset, notes(1))))
    row = re.search(r"(?m)^  wet.flac (.*)", result.stdout)[1]
    esr, correlation, plain_esr, _ = map(float, row.split())
    assert esr == pytest.approx(np.sum((played - wet) ** 2) / np.sum(wet**2), rel=0.2)
    assert correlation == pytest.approx(np.corrcoef(played, wet)[0, 1], abs=1e-3)
    (gain,), *_ = np.linalg.lstsq(notes(1)[:, None], pedal(notes(1)), rcond=None)
    assert plain_esr == pytest.approx(np.sum((gain * dry - wet) ** 2) / np.sum(wet**2), rel=0.05)


def test_the_plot_is_a_picture_with_the_capture_drawn_in_it(fitted):
    from matplotlib.image import imread

    pixels = imread(fitted[0].parents[1] / "fit.png")[..., :3]
    assert np.sum(abs(pixels - [0.91, 0.44, 0.04]).max(axis=2) < 0.05) > 500


def test_force_replaces_a_preset_and_the_same_input_gives_the_same_bytes(fitted, tmp_path):
    again = tmp_path / fitted[0].name
    again.write_text("old")
    assert command(*record(tmp_path, 8), "-o", again, "--force").exit_code == 0
    assert again.read_bytes() == fitted[0].read_bytes()


def test_pairs_at_different_gains_get_a_warning_with_the_difference(tmp_path):
    dry = notes(2, 2)
    soundfile.write(tmp_path / "dry2.wav", dry, RATE_HZ, "PCM_24")
    soundfile.write(tmp_path / "quiet.wav", pedal(dry) * 10 ** (-6.6 / 20), RATE_HZ, "PCM_24")
    second = "--pair", tmp_path / "dry2.wav", tmp_path / "quiet.wav"
    result = command(*record(tmp_path), *second, "-o", tmp_path / "p.yaml")
    assert re.search(r"differ in gain: .*wet.flac is 6.6 dB louder than .*quiet.wav", result.stderr)
    assert result.stderr.count("Warning") == 1
    assert difference_db(play(tmp_path / "p.yaml", dry), pedal(dry)) < -20


def test_only_plucks_and_drums_of_the_test_signal_are_kept_out(tmp_path):
    signal = make_signal(RATE_HZ)
    soundfile.write(tmp_path / "dry.wav", signal, RATE_HZ, "PCM_24")
    soundfile.write(tmp_path / "wet.wav", pedal(signal) / 4, RATE_HZ, "PCM_24")
    pair = load_pair(tmp_path / "dry.wav", tmp_path / "wet.wav")
    (take,) = takes_of([pair])
    assert not pair.warnings
    assert min(span.start for span in take.held_out) > take.layout.plucks.start


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-o old.yaml", "old.yaml exists. Choose another name, or replace it with --force."),
        ("-o p.yaml --plot old.png", "old.png exists."),
        ("-o dry.wav --force", "dry.wav is one of the recordings."),
        ("-o . --force", "is a folder"),
        ("-o p.txt", "must end in .yaml or .yml"),
        ("-o p.yaml --plot p.doc", "must end in .png"),
        ("-o old.png/p.yaml", "is not a folder that can be written to"),
        ("-o p.yaml --plot p.png", "needs matplotlib. Install it with"),
    ],
)
def test_a_bad_output_is_refused_before_any_work(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    start = record(tmp_path)
    for name in ("old.yaml", "old.png"):
        (tmp_path / name).write_text("old")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = command(*start, *arguments.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_interrupted_fit_leaves_the_old_preset_and_nothing_else(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(fitting, "fit", interrupt)
    (tmp_path / "p.yaml").write_text("old")
    assert command(*record(tmp_path), "-o", tmp_path / "p.yaml", "--force").exit_code == 130
    assert (tmp_path / "p.yaml").read_text() == "old"
    assert len(list(tmp_path.iterdir())) == 3


def test_a_swapped_pair_fails_and_writes_nothing(tmp_path):
    *start, dry, wet = record(tmp_path)
    result = command(*start, wet, dry, "-o", tmp_path / "p.yaml")
    assert result.exit_code == 1
    assert "swapped" in result.stderr
    assert not (tmp_path / "p.yaml").exists()


def test_with_too_little_audio_there_is_no_figure_but_a_bypassed_unit_gets_a_warning(tmp_path):
    start, dry = record(tmp_path), notes(1, 2)
    soundfile.write(start[-1], dry / 2 + noise(-60, len(dry), seed=5), RATE_HZ)
    result = command(*start, "-o", tmp_path / "p.yaml", "--plot", tmp_path / "p.png")
    assert result.exit_code == 0
    said = " ".join(result.stdout.split())
    assert re.search(r"too little audio to score the capture: [12]\.\d s .* needs 6 s", said)
    assert "ESR" not in said
    assert "Was the unit bypassed" in result.stderr
