"""The `analogfx` command inside the test's own process, which is quicker than starting one."""

from click.testing import CliRunner

from analogfx._cli import main


def command(*arguments):
    """The result, with `exit_code`, `stdout` and `stderr`. A traceback fails the test."""
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
