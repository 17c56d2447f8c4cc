"""Note names in letters that can be read from across a stage."""

HEIGHT_DOTS = 5
WIDEST_DOTS = 15
"""Of a name such as C#4."""

_SHEETS = {
    "ABCDEFG#-": """
.###.  ####.  .####  ####.  #####  #####  .####  .#.#.  .....
#...#  #...#  #....  #...#  #....  #....  #....  #####  .....
#####  ####.  #....  #...#  ####.  ####.  #..##  .#.#.  .###.
#...#  #...#  #....  #...#  #....  #....  #...#  #####  .....
#...#  ####.  .####  ####.  #####  #....  .###.  .#.#.  .....
""",
    "01234567": """
###  .#.  ###  ###  #.#  ###  ###  ###
#.#  ##.  ..#  ..#  #.#  #..  #..  ..#
#.#  .#.  ###  .##  ###  ###  ###  ..#
#.#  .#.  #..  ..#  ..#  ..#  #.#  ..#
###  ###  ###  ###  ..#  ###  ###  ..#
""",
}
_SHAPES = {
    character: [row.split()[place] for row in sheet.strip().splitlines()]
    for characters, sheet in _SHEETS.items()
    for place, character in enumerate(characters)
}


def large_rows(text: str, scale: int, dot: str) -> list[str]:
    """Each dot is `scale` rows high, and twice as many cells wide, which makes it square."""
    cells = {ord("#"): dot * 2 * scale, ord("."): " " * 2 * scale}
    rows = zip(*(_SHAPES[character] for character in text), strict=True)
    return [".".join(row).translate(cells) for row in rows for _ in range(scale)]
