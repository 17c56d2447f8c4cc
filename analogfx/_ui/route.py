"""Where the sound comes from and goes to, in words."""

from rich.cells import cell_len

from .lines import Line, fit, one_line, width_of
from .status import Status
from .theme import Theme


def sockets_text(sockets: tuple[int, ...]) -> str:
    numbers = " and ".join(str(socket + 1) for socket in sockets)
    return f"sockets {numbers}" if len(sockets) > 1 else f"socket {numbers}"


def _input_facts(status: Status) -> list[str]:
    facts = [sockets_text(status.sockets)] if status.sockets else []
    if status.trim_db or status.trim_is_remembered:
        kind = "remembered trim" if status.trim_is_remembered else "trim"
        facts.append(f"{kind} {status.trim_db:+z.1f} dB")
    return facts


def _input_name(status: Status) -> str:
    return (status.input_name or status.device) if status.sockets else "playback"


def has_route(status: Status) -> bool:
    """Whether there is more to say than the back end's description."""
    return bool(status.output_name or _input_facts(status))


def route_text(status: Status) -> str:
    source = ", ".join([_input_name(status), *_input_facts(status)])
    return f"Input: {source}. Output: {status.output_name or status.device}."


def route_row(theme: Theme, status: Status, width: int) -> Line:
    """The names give way, the longer first, so that the socket and the trim stay."""
    source = one_line(_input_name(status), theme.encoding)
    sink = one_line(status.output_name or status.device, theme.encoding)
    facts = "".join(f", {fact}" for fact in _input_facts(status))
    arrow = "  →  " if theme.glyphs.arrows else "  >  "
    middle = [theme.ink(facts, "text", "rack"), theme.ink(arrow, "faint", "rack")]
    room = max(width - width_of(middle) - 4, 0)
    source_width = min(cell_len(source), max(room // 2, room - cell_len(sink)))
    line = [
        theme.gap(2, "rack"),
        *fit(theme, [theme.ink(source, "label", "rack")], source_width, "rack"),
        *middle,
        *fit(theme, [theme.ink(sink, "label", "rack")], room - source_width, "rack"),
    ]
    return fit(theme, line, width, "rack")


def socket_advice(status: Status) -> str:
    """Empty unless the signal is on sockets that are not played."""
    if not (better := status.better_sockets):
        return ""
    is_, has = ("are", "have") if len(better) > 1 else ("is", "has")
    numbers = ",".join(str(socket + 1) for socket in better)
    cure = "Press i to switch." if status.has_keys else f"Use --input-channels {numbers}."
    chosen = sockets_text(status.sockets).capitalize()
    return f"{chosen} {is_} silent, but {sockets_text(better)} {has} signal. {cure}"
