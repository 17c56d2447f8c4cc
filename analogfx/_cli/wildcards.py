"""Windows' shells leave *.wav and ~ for the program to expand."""

import glob
import os


def expanded(word: str) -> list[str]:
    """Only * and ? are wild, which no name there can hold.

    click would also take "take [1].wav" to mean "take 1.wav", and "$HOME.wav" for a variable.
    """
    word = os.path.expanduser(word)  # noqa: PTH111
    if word.startswith("-") or not ("*" in word or "?" in word):
        return [word]
    return sorted(glob.glob(word.replace("[", "[[]"), recursive=True)) or [word]  # noqa: PTH207
