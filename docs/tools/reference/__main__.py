"""Remake the reference pages and the presets' JSON Schema: python -m docs.tools.reference"""

from . import FILES, ROOT

for name, text in FILES.items():
    (ROOT / name).write_text(text(), encoding="utf-8", newline="\n")
