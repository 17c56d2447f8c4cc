import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.support.host import TIMEOUT_S

PLAYED = Path(__file__).parents[2] / "played.raw"


@pytest.fixture
def exe():
    """The analogfx.exe that pip made. It must succeed."""

    def run(*arguments, **options):
        command = ["analogfx.exe", *map(str, arguments)]
        result = subprocess.run(command, capture_output=True, timeout=TIMEOUT_S, **options)
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run


@pytest.fixture
def played():
    """Gives what reached wine's sound card, without the silence that fills a late block."""

    def read():
        audio = np.fromfile(PLAYED, np.float32).reshape(-1, 2)
        return audio[audio.any(axis=1)]

    PLAYED.unlink(missing_ok=True)
    return read
