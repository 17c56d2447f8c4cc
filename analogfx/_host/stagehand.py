"""Gets chains ready for the engine on threads of its own, so that the main loop never waits."""

import threading
import time
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import NamedTuple

from .._chain import Processor, widens
from .._effects import Effect
from .._effects.recipe import Recipe, recipe_of
from .._errors import UsageError
from .engine import Engine

WARMING_S = 0.035
"""How long a new chain may take to hear the latest input. A cheap one hears a whole second."""
LEAST_HEARD_S = 0.12
"""The slowest Flatline is within 0.3 dB of its settled level after this."""
PROBE_FRAMES = 256
BUILDERS = 4
"""A build that is no longer wanted cannot be stopped, so others must be able to pass it."""
GLANCE_S = 0.005

Shape = tuple[Recipe, ...]


class _Order(NamedTuple):
    effects: tuple[Effect, ...]
    preset_changes: int
    """How many there had been when it was given."""


class Stagehand:
    """Its methods are for the main thread, and all but `wait` return at once."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self._changer = ThreadPoolExecutor(1, "change chains")
        self._loader = ThreadPoolExecutor(1, "load ahead")
        self._builders = ThreadPoolExecutor(BUILDERS, "build chains")
        self._lock = threading.Lock()  # over what follows, and never held for long
        self._order: _Order | None = None
        self._preset_changes = self._preset_changes_heard = 0
        self._spares: dict[Shape, Future[Processor]] = {}
        self._failure = ""

    def load_ahead(self, set_list: Iterable[Sequence[Effect]]) -> None:
        """Keep a chain built for each of these, and for no others."""
        presets = {self._shape_of(effects): effects for effects in set_list}
        if any(map(widens, presets.values())):
            self.engine.is_stereo = True
        with self._lock:
            for shape in self._spares.keys() - presets.keys():
                self._spares.pop(shape).cancel()
            for shape, effects in presets.items():
                if shape not in self._spares:
                    self._spares[shape] = self._loader.submit(self._build, effects)

    def edit(self, effects: Sequence[Effect]) -> None:
        """Play these settings. The effects that were already playing keep their state."""
        with self._lock:
            if self._order or (changes := self.engine.chain.retune(effects)) is None:
                self._give_order(effects)
            else:
                self.engine.set(changes)

    def change_preset(self, effects: Sequence[Effect]) -> None:
        """Play these settings afresh, while the old chain's tails ring out."""
        with self._lock:
            self._preset_changes += 1
            self._give_order(effects)

    def take_failure(self) -> str:
        """Why a chain could not be built, if one could not. The one before plays on."""
        with self._lock:
            failure, self._failure = self._failure, ""
        return failure

    def wait(self) -> None:
        """Until the engine has been sent the latest settings, and the spare chains are built."""
        for worker in (self._changer, self._loader):
            worker.submit(int).result()

    def close(self) -> None:
        with self._lock:
            self._order = None
            self._spares.clear()
        for worker in (self._changer, self._loader, self._builders):
            worker.shutdown(wait=False, cancel_futures=True)

    def _give_order(self, effects: Sequence[Effect]) -> None:
        busy, self._order = self._order is not None, _Order(tuple(effects), self._preset_changes)
        if not busy:
            self._changer.submit(self._fill_orders)

    def _fill_orders(self) -> None:
        while order := self._order:
            try:
                self._fill(order)
            except Exception as error:  # whatever it is, the show goes on
                is_worded = isinstance(error, UsageError | MemoryError)
                reason = (is_worded and str(error)) or repr(error)
                with self._lock:
                    if self._order is order:
                        self._order, self._failure = None, f"The sound has not changed. {reason}"

    def _fill(self, order: _Order) -> None:
        """Leaves the order standing if a later one needs another chain."""
        if (chain := self._await_chain(order.effects)) is None:
            return
        chain.apply(chain.become(order.effects))
        frame = self._warm(chain)
        with self._lock:
            latest = self._order
            if not latest or latest.preset_changes != order.preset_changes:
                return
            if (changes := chain.retune(latest.effects)) is None:
                return
            if self._preset_changes_heard == order.preset_changes:
                chain.descend_from(self.engine.chain)
            self.engine.replace(chain, frame)
            self.engine.set(changes)
            self._order, self._preset_changes_heard = None, order.preset_changes

    def _await_chain(self, effects: Sequence[Effect]) -> Processor | None:
        """None once another is wanted: a slow build must not hold up a change of preset."""
        shape = self._shape_of(effects)
        build = self._take_spare(effects) or self._builders.submit(self._build, effects)
        while not wait([build], GLANCE_S).done:
            if not (latest := self._order) or self._shape_of(latest.effects) != shape:
                build.cancel()
                return None
        return build.result()

    def _take_spare(self, effects: Sequence[Effect]) -> Future[Processor] | None:
        shape = self._shape_of(effects)
        with self._lock:
            if (spare := self._spares.get(shape)) is None:
                return None
            self._spares[shape] = self._loader.submit(self._build, effects)
        # One that is still in the queue might be behind a long one.
        return None if spare.cancel() else spare

    def _build(self, effects: Sequence[Effect]) -> Processor:
        like = self.engine.chain
        return Processor(effects, like.sample_rate_hz, like.channels, like.output_channels)

    def _shape_of(self, effects: Sequence[Effect]) -> Shape:
        return tuple(recipe_of(effect, self.engine.chain.sample_rate_hz) for effect in effects)

    def _warm(self, chain: Processor) -> int:
        """Let it hear as much as it can in WARMING_S, so that its compressors come in at work."""
        rate_hz = chain.sample_rate_hz
        chain.reset()
        load = min(self._time_s(chain), self._time_s(chain)) * rate_hz / PROBE_FRAMES
        chain.reset()
        # It must also hear what arrives meanwhile.
        heard_s = min(max(WARMING_S / max(load, 1e-3) - WARMING_S, LEAST_HEARD_S), 1)
        return self.engine.warm(chain, round(heard_s * rate_hz))

    def _time_s(self, chain: Processor) -> float:
        began_s = time.perf_counter()
        self.engine.warm(chain, PROBE_FRAMES)
        return time.perf_counter() - began_s
