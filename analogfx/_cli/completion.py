"""`analogfx completion`.

click finds the candidates. Its own scripts are not used, since they put a space after `eq.` and
`eq.low_boost=`, and in bash they split words at the `=`. Each script here sends the line up to the
cursor, and offers files if nothing comes back.
"""

import os
import re
import shlex

import click
from click.shell_completion import ShellComplete

SCRIPTS = {
    "bash": r"""
_analogfx() {
    local word
    COMPREPLY=()
    while IFS= read -r word; do
        COMPREPLY+=("$word")
    done < <(analogfx completion bash --line "${COMP_LINE:0:COMP_POINT}" 2>/dev/null)
    if [[ ${COMPREPLY[0]-} == *[./=] ]]; then compopt -o nospace 2>/dev/null; fi
}
complete -o default -F _analogfx analogfx
""",
    "zsh": r"""
_analogfx() {
    local -a found
    found=(${(f)"$(analogfx completion zsh --line "${words[1,CURRENT]}" 2>/dev/null)"})
    (( $#found )) || { _files; return }
    compadd -S '' -- ${(M)found:#*[./=]}
    compadd -- ${found:#*[./=]}
    return 0
}
compdef _analogfx analogfx
""",
    "fish": r"""
function __analogfx
    set -l found (analogfx completion fish --line (commandline -cp | string collect) 2>/dev/null)
    if set -q found[1]
        printf '%s\n' $found
    else
        __fish_complete_path (commandline -ct)
    end
end
complete -c analogfx -f -a '(__analogfx)'
""",
}


@click.command()
@click.argument("shell", type=click.Choice(list(SCRIPTS)))
@click.option("--line", hidden=True)
@click.pass_context
def completion(ctx: click.Context, shell: str, line: str | None) -> None:
    """Print the script that completes commands in a shell.

    \b
    In ~/.bashrc:                 eval "$(analogfx completion bash)"
    In ~/.zshrc, after compinit:  eval "$(analogfx completion zsh)"
    In fish's config.fish:        analogfx completion fish | source
    """
    if line is None:
        _say(SCRIPTS[shell].strip())
        return
    words, quoted = _split(line)
    typed = words[-1]
    option = typed[: typed.find("=") + 1] if typed.startswith("--") else ""  # as in --set=eq.
    finder = ShellComplete(ctx.find_root().command, {}, "analogfx", "")
    for item in finder.get_completions(words[1:-1], typed):
        word = f"{option}{item.value}"
        if item.type != "plain" or not word.isprintable():
            continue
        if shell == "fish":
            _say(f"{word}\t{item.help or ''}")
        elif shell == "zsh" or quoted:
            _say(word)
        else:  # bash replaces only what follows the last = or :
            kept = max(typed.rfind("="), typed.rfind(":")) + 1
            _say(re.sub(r"[^\w./=:~+,-]", r"\\\g<0>", word[kept:]))


def _say(text: str) -> None:
    click.echo(os.fsencode(text))  # as bytes, since a shell on Windows would choke on CR LF


def _split(line: str) -> tuple[list[str], bool]:
    """The words, of which the last may be empty, and whether the line ends inside quotes."""
    for closing in ("", '"', "'"):
        try:
            *words, last = shlex.split(f"{line}\0{closing}")
        except ValueError:
            continue
        return [*words, last.removesuffix("\0")], bool(closing)
    raise AssertionError("A line ends inside one kind of quotes at most.")
