"""Telling an audio file's format from its first bytes, to name it in a message."""

import re

_SIGNATURES = {
    "WAV": rb"(RIFF|RIFX|RF64|BW64)....WAVE",
    "Wave64": rb"riff\x2e\x91",
    "AIFF": rb"FORM....AIF[FC]",
    "FLAC": rb"fLaC[\x00\x80]",
    "Ogg": rb"OggS\x00",
    "MP3": rb"ID3[\x02-\x04]|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]",
    "AAC": rb"\xff[\xf0\xf1\xf8\xf9]",
    "M4A/MP4": rb"\x00...ftyp",
    "CAF": rb"caff\x00",
    "AU": rb"\.snd\x00",
    "WMA": rb"\x30\x26\xb2\x75",
    "WebM/Matroska": rb"\x1a\x45\xdf\xa3",
    "WavPack": rb"wvpk...\x00",
    "Monkey's Audio": rb"MAC .\x0f",
    "AMR": rb"#!AMR",
    "AC-3": rb"\x0b\x77",
    "DSD": rb"DSD \x1c|FRM8\x00",
}


def audio_format_name(head: bytes) -> str | None:
    for name, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return name
    return None
