"""Notes, markers, loops and tags that other programs keep in chunks of their own."""

import struct

import numpy as np
import pytest

from tests.render.takes import read, tones, write

ID3 = b"ID3\3\0\0\0\0\0\x0f" + b"TIT2\0\0\0\5\0\0" + b"\0Take"
CHUNKS = [
    ("wav", b"iXML", b"<BWFXML><SCENE>12</SCENE></BWFXML>\n"),  # of odd length
    ("wav", b"cue ", struct.pack("<3I4s3I", 1, 1, 100, b"data", 0, 0, 100)),
    ("wav", b"LIST", b"adtllabl" + struct.pack("<2I", 10, 1) + b"Verse\0"),
    ("wav", b"smpl", struct.pack("<15I", 0, 0, 20833, 60, 0, 0, 0, 1, 0, 1, 0, 100, 900, 0, 0)),
    ("wav", b"id3 ", ID3),
    ("aiff", b"MARK", struct.pack(">2HI", 1, 1, 100) + b"\5Verse"),
    ("aiff", b"ID3 ", ID3),
]


@pytest.mark.parametrize(("suffix", "name", "body"), CHUNKS, ids=[str(c[:2]) for c in CHUNKS])
def test_a_chunk_is_copied_once_and_unchanged(render, tmp_path, suffix, name, body):
    order = "little" if suffix == "wav" else "big"
    source, target = tmp_path / f"in.{suffix}", tmp_path / f"out.{suffix}"
    write(str(source), tones(1000), subtype="PCM_24")
    chunk = name + len(body).to_bytes(4, order) + body + bytes(len(body) % 2)
    data = source.read_bytes() + chunk
    source.write_bytes(data[:4] + (len(data) - 8).to_bytes(4, order) + data[8:])

    render(str(source), "-o", str(target))

    wet = target.read_bytes()
    assert wet.count(chunk) == 1
    assert wet.index(chunk) % 2 == 0
    assert int.from_bytes(wet[4:8], order) == len(wet) - 8
    np.testing.assert_array_equal(read(str(target)), read(str(source)))
