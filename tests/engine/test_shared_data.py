"""Chains that are built on several threads at once share what never changes."""

from types import SimpleNamespace

from analogfx._chain import data


def test_another_thread_can_find_the_data_only_once_it_is_whole(monkeypatch):
    found = []

    class Watched:
        def get(self, recipe):
            return None

        def __setitem__(self, recipe, shared):
            found.append(shared.tobytes())

    monkeypatch.setattr(data, "_in_use", Watched())
    data.shared_data(SimpleNamespace(engine_data=lambda: b"taps" * 100))
    assert found == [b"taps" * 100]
