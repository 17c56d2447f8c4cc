"""The `analogfx` command. Each subcommand is a function in the module of the same name."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import click

from .. import __version__
from .._errors import RunError, UsageError, suggest
from .._programs import writing_to_pipe
from .._text import printable
from .messages import print_error
from .wildcards import expanded

COMMANDS = (
    "demo",
    "run",
    "tune",
    "render",
    "measure",
    "capture",
    "circuit",
    "new",
    "check",
    "presets",
    "effects",
    "devices",
    "completion",
)

EXIT_INTERRUPTED = 130  # what a shell reports for Ctrl-C


class _Commands(click.Group):
    """Imports a command when it is asked for, and turns a user's errors into exit statuses."""

    def main(self, args: Sequence[str] | None = None, *more: Any, **options: Any) -> Any:
        if args is None and sys.platform == "win32":
            args = [each for word in sys.argv[1:] for each in expanded(word)]
        return super().main(args, *more, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"{__name__}.{cmd_name}"), cmd_name)
        return command

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        name = args[0]
        if name not in COMMANDS and not name.startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f'There is no command "{printable(name)}". {suggest(name, COMMANDS)}')
        return super().resolve_command(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with writing_to_pipe():
                return super().invoke(ctx)
        except BrokenPipeError:
            if sys.platform == "win32":  # or the flush at exit fails in a way that click lets by
                os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            raise  # click ends quietly, as `analogfx effects | head` should
        except click.ClickException as error:
            error.message = printable(error.message)  # type: ignore[misc]
            raise
        except UsageError as error:
            print_error(error)
            ctx.exit(2)
        except (RunError, OSError) as error:
            print_error(error)
            ctx.exit(1)
        except KeyboardInterrupt:
            click.echo("Stopped.", err=True)
            ctx.exit(EXIT_INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="analogfx", message="%(prog)s %(version)s")
def main() -> None:
    """Studio hardware, simulated from its circuits. Start with: analogfx demo"""
    # A name that the terminal's encoding lacks must not end the program.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
