"""From what the server announces, which is all text, to a `Graph`."""

import json
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress

from .graph import Direction, Graph, Link, Node, Port

NO_ID = 0xFFFFFFFF
KINDS: dict[Direction, str] = {"input": "source", "output": "sink"}


def assemble(
    objects: Mapping[int, tuple[str, dict[str, str]]], metadata: Mapping[str, Mapping[str, str]]
) -> Graph:
    """`objects` has the kind and the properties of each id; `metadata` has each store by name."""
    defaults, settings = metadata.get("default", {}), metadata.get("settings", {})
    rates_hz = [_number(settings, key) for key in ("clock.force-rate", "clock.rate")]
    kinds: dict[str, dict[int, dict[str, str]]] = defaultdict(dict)
    for object_id, (kind, said) in objects.items():
        kinds[kind][object_id] = said
    ports: dict[int, list[Port]] = defaultdict(list)
    for port_id, said in sorted(kinds["Port"].items(), key=lambda p: _number(p[1], "port.id")):
        port = Port(
            port_id,
            said.get("port.name", ""),
            is_output=said.get("port.direction") == "out",
            is_monitor=said.get("port.monitor") == "true",
            is_audio=said.get("format.dsp", "").endswith("audio"),
            serial=_number(said, "object.serial"),
        )
        ports[_number(said, "node.id")].append(port)
    processes = {n: said.get("pipewire.sec.pid", "") for n, said in kinds["Client"].items()}
    return Graph(
        nodes=tuple(
            Node(n, said, tuple(ports[n]), processes.get(_number(said, "client.id"), ""))
            for n, said in kinds["Node"].items()
        ),
        links=tuple(
            Link(n, _number(said, "link.output.port"), _number(said, "link.input.port"))
            for n, said in kinds["Link"].items()
        ),
        defaults=_named(defaults, "default.audio"),
        chosen=_named(defaults, "default.configured.audio"),
        rate_hz=next((rate_hz for rate_hz in rates_hz if rate_hz not in (0, NO_ID)), None),
    )


def _number(said: Mapping[str, str], key: str) -> int:
    value = said.get(key, "")
    return int(value) if value.isdecimal() else NO_ID


def _named(metadata: Mapping[str, str], prefix: str) -> dict[Direction, str]:
    names = {}
    for direction, kind in KINDS.items():
        with suppress(ValueError, LookupError, TypeError):  # any client may write anything there
            names[direction] = str(json.loads(metadata[f"{prefix}.{kind}"])["name"])
    return names
