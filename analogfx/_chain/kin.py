"""Which effects of an edited chain are the ones that were already playing."""

from collections.abc import Sequence

from .._effects import Effect
from .._effects.recipe import Recipe
from .._text import name_key

Member = tuple[Effect, Recipe]


def forebears(old: Sequence[Member], new: Sequence[Member]) -> list[int | None]:
    """For each new effect, its place among the old, if it has one.

    It is known by its id and its recipe; or, if its id is new, as one whose id has gone.
    """
    places = {name_key(effect.id): place for place, (effect, _) in enumerate(old)}
    named = [places.pop(name_key(effect.id), None) for effect, _ in new]
    renamed = list(places.values())
    found = []
    for place, (_, recipe) in zip(named, new, strict=True):
        candidates = renamed if place is None else [place]
        match = next((each for each in candidates if old[each][1] == recipe), None)
        if match is not None:
            candidates.remove(match)
        found.append(match)
    return found
