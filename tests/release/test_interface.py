"""Each release's commands, flags, classes and arguments are still there. More may be added."""

from functools import cache

from tests.release import observe
from tests.release.recorded import each, without_additions

api = cache(observe.api)
commands = cache(observe.commands)


@each("api")
def test_a_public_name_keeps_its_bases_arguments_and_defaults(release, name, then):
    now = api()[name]
    assert set(now.get("bases", ())) >= set(then.get("bases", ()))
    if then["parameters"] is None:
        assert now["parameters"] is None
        return
    for key, old in then["parameters"].items():
        if old["position"] is None:  # a keyword may gain a position
            old = {fact: value for fact, value in old.items() if fact != "position"}
        assert without_additions(now["parameters"][key], old) == old, key
    for key in now["parameters"].keys() - then["parameters"].keys():
        assert "default" in now["parameters"][key], key


@each("commands")
def test_a_command_keeps_its_flags_arguments_and_defaults(release, name, then):
    now = commands()[name]
    for flag, old in then["options"].items():
        new = now["options"][flag]
        assert set(new["flags"]) >= set(old["flags"])
        assert_takes_as_much(new, old, flag)
    for position, old in enumerate(then["arguments"]):
        assert_takes_as_much(now["arguments"][position], old, f"argument {position + 1}")
    added = [new for flag, new in now["options"].items() if flag not in then["options"]]
    added += now["arguments"][len(then["arguments"]) :]
    assert not [new for new in added if new["required"]]


def assert_takes_as_much(new, old, name):
    assert new["default"] == old["default"], name
    assert new["values"] == old["values"] or (new["values"] == -1 and old["values"] > 0), name
    assert new["required"] <= old["required"], name
    assert new["multiple"] >= old["multiple"], name
    assert new["type"] in (old["type"], "String", "Path"), name
    assert new["choices"] is None or set(new["choices"]) >= set(old["choices"]), name
    assert new["min"] is None or (old["min"] is not None and new["min"] <= old["min"]), name
    assert new["max"] is None or (old["max"] is not None and new["max"] >= old["max"]), name
