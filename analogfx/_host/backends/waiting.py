"""--wait: trying again until a server or a device is there."""

import math
import time
from collections.abc import Callable

from ..._errors import RunError, UsageError
from ..signals import catching_stop_signals
from .base import Backend, MissingDeviceError

RETRY_S = 0.5
POLL_S = 0.05


class WaitStopped(KeyboardInterrupt):
    """A signal has ended the wait."""


def wait_for_backend(
    open_it: Callable[[], Backend], say: Callable[[str], None], seconds: float | None = None
) -> tuple[Backend, float | None]:
    """The back end, and what is left of `seconds`. Raises RunError if they run out first.

    A request that no arrival could mend, such as an ambiguous name, still raises UsageError.
    """
    began_s = time.monotonic()
    deadline_s = began_s + (math.inf if seconds is None else seconds)
    reason, may_be_arriving = "", False
    with catching_stop_signals() as asked_to_stop:
        while True:
            waited_s = time.monotonic() - began_s if reason else 0
            try:
                backend = open_it()
            except (RunError, MissingDeviceError) as error:
                if str(error) != reason:
                    reason = str(error)
                    say(f"Waiting: {reason}")
                may_be_arriving = True
            except UsageError:
                if not may_be_arriving:
                    raise
                may_be_arriving = False  # a card shows its channels one by one: look once more
            else:
                if asked_to_stop():
                    backend.close()
                    raise WaitStopped
                return backend, None if seconds is None else max(seconds - waited_s, 0)
            _pause(min(time.monotonic() + RETRY_S, deadline_s), asked_to_stop)
            if time.monotonic() >= deadline_s:
                raise RunError(f"Gave up waiting after {seconds:g} s. {reason}")


def _pause(until_s: float, asked_to_stop: Callable[[], bool]) -> None:
    while not asked_to_stop():
        if time.monotonic() >= until_s:
            return
        time.sleep(POLL_S)
    raise WaitStopped
