"""The two commands, reached only through their entry points."""

import io
import json
import sys
from contextlib import redirect_stdout
from unittest.mock import patch

import click
import pytest

import castig_xl.cli
import lti_app.cli

_MAINS = {"castig": castig_xl.cli.main, "castig-lti": lti_app.cli.main}


def run(*words):
    """The exit code and the standard output."""
    with (
        patch.object(sys, "argv", list(map(str, words))),
        redirect_stdout(io.StringIO()) as output,
        pytest.raises(SystemExit) as ended,
    ):
        _MAINS[words[0]]()
    return ended.value.code, output.getvalue()


def printed(*words):
    code, output = run(*words)
    assert code == 0
    return output


def printed_json(*words):
    return json.loads(printed(*words, "--json"))


def command(program, *names):
    """The click command that these words would run."""
    with patch.object(click.Command, "main", autospec=True) as main:
        _MAINS[program]()
    found = main.call_args.args[0]
    for name in names:
        found = found.get_command(click.Context(found), name)
        assert found, f"{program} has lost {name}"
    return found
