from analogfx._loudness import Levels
from analogfx._ui.loudness import loudness_facts, loudness_row
from analogfx._ui.theme import Theme


def test_silence_and_too_little_audio_are_not_given_as_numbers():
    assert loudness_facts(Levels()) == ["S -inf LUFS", "I -- LUFS", "TP -inf dBTP"]


def test_the_row_fits_any_width_and_cuts_no_figure():
    levels = Levels(short_term_lufs=-14.2, loudness_lufs=-16.1, true_peak_db=-1.5)
    for width in range(1, 90):
        text = "".join(part.text for part in loudness_row(Theme(None, "ascii"), levels, width))
        assert len(text) == width
        figures = [word for word in text.split() if word.startswith("-")]
        assert figures == ["-14.2", "-16.1", "-1.5"][: (width >= 8) + (width >= 16) + (width >= 25)]
