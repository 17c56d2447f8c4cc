"""uv, on the package index that this machine's pip is set up with."""

import ast
import os
import subprocess
import sys
from functools import cache

UV = (sys.executable, "-m", "uv")


@cache
def uv_environment():
    """uv reads none of pip's settings. It must not fetch a Python of its own either."""
    listing = subprocess.check_output([sys.executable, "-m", "pip", "config", "list"], text=True)
    settings = dict(line.split("=", 1) for line in listing.splitlines())
    variables = {"UV_PYTHON_DOWNLOADS": "never"}
    for section in ("global", "install", ":env:"):
        for option, name in [("index-url", "UV_DEFAULT_INDEX"), ("cert", "SSL_CERT_FILE")]:
            if value := settings.get(f"{section}.{option}"):
                variables[name] = ast.literal_eval(value)
    return variables | {
        name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "GIT_"))
    }
