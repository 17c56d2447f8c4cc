"""Errors and warnings: one line each, on standard error."""

from collections.abc import Iterable

import click

from .._text import printable


def describe(error: BaseException) -> str:
    """An error's text, without the number that Python puts before the system's."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return str(error)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(printable(f"Warning: {warning}"), err=True)


def print_error(error: BaseException) -> None:
    click.echo(printable(describe(error)), err=True)
