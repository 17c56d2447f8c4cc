"""Which device a name means, and which one an end of the chain is on as the desktop changes."""

import pytest

from analogfx._errors import UsageError
from analogfx._host.backends.base import MissingDeviceError
from analogfx._host.backends.jack.cards import Card, MissingCardError, Node, find_card
from analogfx._host.backends.jack.choice import Choice


def card(word, sockets=2, client=None):
    """`name*` is the default, `name!` the user's pick too, and `name~` a monitor."""
    name, monitor = word.rstrip("*!~"), "~" in word
    kind, client = "monitor" if monitor else "socket", client or name
    return Card(
        client=client,
        ports=tuple(f"{client}:{kind}_{n + 1}" for n in range(sockets)),
        node=Node(name=name, label=name, default="*" in word or "!" in word, chosen="!" in word),
        hardware=not monitor and name != "analogfx_mic",
        monitor=monitor,
    )


def cards(words):
    return [card(word) for word in words.split()]


def after(story, wanted=None):
    """The card that is chosen at the end of some views of a server."""
    first, *later = map(cards, story.split(">"))
    choice = Choice("input", wanted, (0,))
    choice.begin(first)
    for view in later:
        choice.review(view)
    return choice.name


@pytest.mark.parametrize(
    ("present", "wanted", "label"),
    [
        ("usb-pro usb", " USB", "usb"),
        ("usb-pro webcam", "usb", "usb-pro"),
        ("usb~ usb", "usb", "usb"),
        ("usb~ usb", "monitor of usb", "Monitor of usb"),
        ("usb~ usb", "usb.monitor", "Monitor of usb"),
        ("usb~ usb", "usb:monitor", "Monitor of usb"),
        ("analogfx_mic desk-mic", "mic", "desk-mic"),
    ],
)
def test_a_name_means_one_device(present, wanted, label):
    assert find_card(cards(present), "input", wanted).label == label


def test_a_name_that_fits_two_devices_is_an_error_that_waiting_cannot_mend():
    with pytest.raises(UsageError, match='match "usb": usb-a, usb-b') as caught:
        find_card(cards("usb-a usb-b webcam"), "output", "usb")
    assert not isinstance(caught.value, MissingDeviceError)


@pytest.mark.parametrize("word", ["usb~", "studio-monitor~", "analogfx_mic"])
def test_an_input_that_could_feed_back_is_refused_and_not_left_to_portaudio(word):
    with pytest.raises(MissingDeviceError, match="feed the output back in") as caught:
        find_card(cards(word), "input", word.rstrip("~"))
    assert not isinstance(caught.value, MissingCardError)


@pytest.mark.parametrize(
    ("story", "name"),
    [
        ("a b*", "b"),
        ("> a", "a"),
        ("auto_null* > a*", "a"),
        ("a* b > a b*", "b"),
        ("a b > b a", "b"),
        ("a* > a b*", "b"),
        ("a! b > b* > b!", "b"),
        ("a* b c > b* c > b c*", "c"),
    ],
)
def test_the_users_default_is_followed(story, name):
    assert after(story) == name


@pytest.mark.parametrize(
    "story",
    [
        "phones! speakers > speakers*",
        "phones speakers > speakers",
        "phones* speakers > speakers* > speakers hdmi*",
        "phones! speakers > speakers* > phones speakers* > phones! speakers",
        "speakers! phones > speakers phones* > speakers!",
    ],
)
def test_the_sound_never_falls_from_headphones_onto_speakers(story):
    assert after(story) == "phones"


@pytest.mark.parametrize(
    "story",
    [
        "webcam usb! analogfx_mic > webcam usb analogfx_mic!",
        "usb webcam analogfx_mic > analogfx_mic webcam usb",
        "webcam usb! speakers~ > webcam usb speakers~!",
        "analogfx_mic! speakers~ usb",
    ],
)
def test_a_default_that_could_feed_back_is_ignored(story):
    assert after(story) == "usb"


def test_a_named_card_is_kept_whatever_else_fits_its_name_later():
    assert after("usb usb-2 > usb usb-2! > usb-2!", wanted="usb") == "usb"


def test_a_restarted_servers_first_default_is_not_taken_for_the_users():
    choice = Choice("output", None, None)
    choice.begin(cards("phones* speakers"))
    choice.forget_default()
    choice.review(cards("phones speakers*"))
    assert choice.name == "phones"


def test_a_card_that_returns_under_another_client_name_is_recognised():
    choice = Choice("output", "usb", None)
    choice.begin([card("usb")])
    choice.review([card("usb", client="usb-57")])
    assert choice.sockets == ("usb-57:socket_1", "usb-57:socket_2")


def test_a_ports_name_picks_that_port():
    choice = Choice("input", "usb:socket_2", (0,))
    choice.begin(cards("usb"))
    assert choice.sockets == ("usb:socket_2",)


def test_a_late_card_that_lacks_the_channel_says_so():
    choice = Choice("output", None, (2, 3))
    choice.begin([])
    choice.review(cards("usb"))
    assert choice.name == "usb (no channel 4)"
