"""The `castig` command. Each subcommand loads only when it is run."""

import atexit
import gc
import importlib

import click

from castig_xl.cli.console import print_on_any_console
from castig_xl.cli.refusals import RefusingGroup

# Subcommand to "module:function" in this package.
COMMANDS = {
    "solve": "solve:solve",
    "new": "new:new",
    "size": "size:size",
    "exercises": "exercises:exercises",
    "check-exercise": "exercises:check_exercise",
    "worksheet": "worksheet:worksheet",
    "mark": "mark:mark",
    "install": "hosts:install",
    "uninstall": "hosts:uninstall",
    "doctor": "hosts:doctor",
}


class _Commands(RefusingGroup):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, function = COMMANDS[cmd_name].split(":")
        command: click.Command = getattr(importlib.import_module(f"{__name__}.{module}"), function)
        return command


@click.group(cls=_Commands)
@click.version_option(package_name="castig-xl")
def castig() -> None:
    """Structural analysis by energy methods, with the working."""


def main() -> None:
    # Otherwise Python searches every loaded module for garbage as it exits, which slows a short command.
    atexit.register(gc.freeze)
    print_on_any_console()
    castig()
