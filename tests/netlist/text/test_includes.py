"""Files that name other files."""

import os

import pytest

from analogfx._models.netlist.text import limits
from tests.support.decks import flat_file, refusal, values

LIBRARY = """.param outside=1
.lib Slow
.param r=1
.endl
.LIB fast
.lib parts.lib common
.param r={2*base}
.ENDL fast
.lib common
.param base=10
.endl
"""


@pytest.fixture
def read(tmp_path):
    def read(cards, files=None):
        for name, text in {"main.cir": f"Title\n{cards}", **(files or {})}.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        return flat_file(tmp_path / "main.cir")

    return read


@pytest.mark.parametrize(
    "card",
    [
        '.include "My Parts/One.lib"',
        ".INC 'my parts/ONE.LIB' ; note",
        r".include My Parts\One.lib",
        ".lib My Parts/One.lib",
        r".lib C:\Users\Someone Else\My Parts\one.lib",
        '.include "/not/here/My Parts/One.lib"',
        ".include {folder}/my parts/one.lib",
    ],
)
def test_an_include_is_found_however_it_is_spelled(read, tmp_path, card):
    files = {"My Parts/One.lib": "R1 a 0 1\n.include two.lib\n.end", "My Parts/Two.lib": "R2 a 0 2"}
    netlist = read(card.format(folder=tmp_path) + "\nR3 a 0 3", files)
    assert values(netlist) == {"r1": 1, "r2": 2, "r3": 3}
    assert [path.name.lower() for path in netlist.files] == ["main.cir", "one.lib", "two.lib"]
    assert all(path.exists() for path in netlist.files)


@pytest.mark.parametrize(("card", "ohms"), [("parts.lib slow", 1), ('"parts.lib" FAST', 20)])
def test_only_the_named_section_of_a_library_counts(read, card, ohms):
    assert values(read(f".lib {card}\nR1 a 0 {{r}}", {"parts.lib": LIBRARY})) == {"r1": ohms}


@pytest.mark.parametrize(
    ("card", "files", "message"),
    [
        (".include gone.lib", {}, 'main.cir:2: cannot find "gone.lib"'),
        (".include", {}, "main.cir:2: .include needs a file's name"),
        (".include a", {"a": "\nR1 a 0"}, "a:2: R1 has too few"),
        (".include a", {"a": ".include b", "b": ".inc ./a"}, 'b:1: "a" includes itself'),
        (".include a", {"a": "R1 a 0 1 ; binary follows" * 20 + "\0x"}, '"a" is not text'),
        (".include a", {"a/b": ""}, 'main.cir:2: "a" is not an ordinary file'),
        (".lib parts.lib fats", {"parts.lib": LIBRARY}, 'no section "fats". Did you mean "fast"?'),
        (".inc 0", {str(n): f".inc {n + 1}" for n in range(12)}, "nested more than 10 deep"),
        (".inc 0", {"4": ""} | {str(n): f".inc {n + 1}\n" * 9 for n in range(4)}, "100 includes"),
        (".inc a\n" * 99, {"a": ".op\n" * 1000}, "more than 30,000 lines"),
    ],
)
def test_a_bad_include_is_refused_with_its_place(read, card, files, message):
    assert message in refusal(read, card, files)


@pytest.mark.linux
def test_a_pipe_is_refused_without_waiting_for_a_writer(read, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert '"pipe" is not an ordinary file' in refusal(read, ".include pipe")


@pytest.mark.linux
def test_a_huge_file_is_refused_without_being_read_whole(read, tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(1000 * limits.BYTES)
    assert "exceed 4 MB" in refusal(read, ".include huge")


def test_ltspices_own_libraries_are_missed_only_when_a_model_is(read):
    card = r".lib C:\Users\A B\Documents\LTspiceXVII\lib\cmp\standard.dio"
    assert values(read(f"{card}\n.model D D\nR1 a 0 1")) == {"r1": 1}
    assert "It may be in LTspice's standard.dio" in refusal(read, f"{card}\nD1 a 0 1N4148")
