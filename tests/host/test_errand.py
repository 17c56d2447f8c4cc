"""A call on a thread of its own, as the back ends make into a driver."""

import subprocess
import sys

from tests.support.host import TIMEOUT_S

INTERRUPTED = """\
import signal, threading
from analogfx._host.errand import Errand
stuck = Errand(threading.Event().wait)
signal.signal(signal.SIGALRM, signal.default_int_handler)
try:
    signal.setitimer(signal.ITIMER_REAL, 0.2)
    stuck.wait(3600)
except KeyboardInterrupt:
    print(stuck.wait())
"""


def test_a_stuck_call_is_not_over_because_ctrl_c_ended_the_wait_for_it():
    command = [sys.executable, "-c", INTERRUPTED]
    assert subprocess.check_output(command, text=True, timeout=TIMEOUT_S) == "False\n"
