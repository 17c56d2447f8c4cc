"""By BS.1770, a 997 Hz sine at full scale reads -3.01 LUFS in one channel, and 0 in two."""

import numpy as np
import pytest

from analogfx._actions import ACTIONS
from tests.host.test_inlet import Show
from tests.support.host import playing, wait_for_line

TONE = 0.1 * np.sin(2 * np.pi * 997 * np.arange(48_000) / 48_000)


@pytest.mark.linux
@pytest.mark.parametrize(("channels", "lufs"), [(1, -23.0), (2, -20.0)])
def test_a_tone_through_jack_reads_its_loudness(server, wire, wav, channels, lufs):
    tone = wav(np.column_stack([TONE] * channels))
    arguments = wire, "--backend", "jack", "--play", tone
    with playing(*arguments, environment=server.environment) as process:
        words = wait_for_line(process, "LUFS").split()
    assert float(words[words.index("I") + 1]) == pytest.approx(lufs, abs=0.15)
    assert float(words[words.index("TP") + 1]) == pytest.approx(-20, abs=0.15)


def test_a_reset_forgets_the_louder_past(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    show = Show()
    show.play(1, -10, -10)
    show.play(3.5, -30, -30)
    before = show.session.poll().loudness
    ACTIONS["loudness"].press(show.desk)
    show.session.poll()
    show.play(1, -30, -30)
    after = show.session.poll().loudness
    show.session.__exit__()
    assert before.true_peak_db - after.true_peak_db == pytest.approx(20, abs=1)
    assert before.loudness_lufs > after.loudness_lufs + 10
    assert after.loudness_lufs == pytest.approx(after.short_term_lufs, abs=0.1)
