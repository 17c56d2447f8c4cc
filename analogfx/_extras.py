"""How to add an optional library to this copy, whichever tool installed it.

analogfx is not on PyPI, so no advice may ask for it by name alone: a stranger could supply it.
"""

import json
import os
import re
import shlex
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

PIPX_GLOBAL_HOME = "/opt/pipx"
UV_CACHE_FOLDER = r"(archive|builds|environments)-v\d+"


def how_to_install(library: str) -> str:
    """Advice that ends in what to type, so that no full stop is copied with it."""
    home = Path(sys.prefix)
    if re.fullmatch(UV_CACHE_FOLDER, home.parent.name):
        return f"Give uvx or uv run this option: --with {library}"
    words = _pipx(home, library) or _uv_tool(home, library) or _pip(library)
    command = " ".join(map(_quoted, words))
    # cmd.exe refuses the sign without which PowerShell takes a quoted path for mere text.
    shell = " (in PowerShell, type & first)" if command.startswith('"') else ""
    return f"Install it with{shell}: {command}"


def _pipx(home: Path, library: str) -> list[str] | None:
    """None under `pipx run` too, whose environments lie elsewhere and have no name."""
    if not (home / "pipx_metadata.json").exists() or home.parent.name != "venvs":
        return None
    if home.parent.parent == Path(os.environ.get("PIPX_GLOBAL_HOME", PIPX_GLOBAL_HOME)):
        return ["sudo", "pipx", "inject", "--global", home.name, library]
    return ["pipx", "inject", home.name, library]


def _uv_tool(home: Path, library: str) -> list[str] | None:
    """uv keeps only what its last command named, so this repeats it. None if it cannot."""
    import tomllib

    try:
        receipt = tomllib.loads((home / "uv-receipt.toml").read_text(encoding="utf-8"))["tool"]
        own, *others = receipt.pop("requirements")
        source = _source(json.loads(_metadata("direct_url.json")))
    except (OSError, ValueError, KeyError):
        return None
    python = receipt.pop("python", "{}.{}".format(*sys.version_info))
    has_settings = any(
        any(value.values()) if isinstance(value, dict) else value
        for key, value in receipt.items()
        if key != "entrypoints"
    )
    all_by_name = all(each.keys() <= {"name", "extras", "specifier"} for each in others)
    if not source or own["name"] != "analogfx" or has_settings or not all_by_name:
        return None
    command = ["uv", "tool", "install", "--python", python]
    for each in [*map(_requirement, others), library]:
        command += ["--with", each]
    return [*command, *["--editable"] * ("editable" in own), f"{_requirement(own)} @ {source}"]


def _requirement(entry: dict[str, Any]) -> str:
    extras = ",".join(entry.get("extras", ()))
    return f"{entry['name']}{extras and f'[{extras}]'}{entry.get('specifier', '')}"


def _source(origin: dict[str, Any]) -> str | None:
    """The address that this copy came from. None if that was a file which has since gone."""
    from urllib.parse import urlsplit
    from urllib.request import url2pathname

    url: str = origin["url"]
    if url.startswith("file:") and not Path(url2pathname(urlsplit(url).path)).exists():
        return None
    if checkout := origin.get("vcs_info"):
        revision = checkout.get("requested_revision")
        url = f"{checkout['vcs']}+{url}" + (f"@{revision}" if revision else "")
    return url + (f"#subdirectory={folder}" if (folder := origin.get("subdirectory")) else "")


def _pip(library: str) -> list[str]:
    """Each names this Python, since the one on the PATH may be another."""
    if find_spec("pip"):
        return [sys.executable, "-m", "pip", "install", library]
    if _metadata("INSTALLER") == "uv" or shutil.which("uv"):
        return ["uv", "pip", "install", "--python", sys.executable, library]
    return ["pip", "--python", sys.executable, "install", library]


def _metadata(name: str) -> str:
    """A file that the installer left. Empty for a checkout that was never installed."""
    from importlib.metadata import distributions

    return next(
        filter(None, (d.read_text(name) for d in distributions(name="analogfx"))), ""
    ).strip()


def _quoted(word: str) -> str:
    if sys.platform != "win32":
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w.:\\/-]+", word) else f'"{word}"'
