"""Typing a command in a test."""

import shlex
from pathlib import Path

from click.testing import CliRunner

from cmlit.cli import main


def run(line, code=0):
    outcome = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
    assert outcome.exit_code == code, outcome.output
    assert "Traceback" not in outcome.output
    return outcome


def assert_refused(line, message):
    """The command ends in one line of error that holds `message`, and changes no file."""
    before = {path: path.read_bytes() for path in Path().iterdir()}
    last = run(line, 2).stderr.splitlines()[-1]
    assert last.startswith("Error: ") and message in last
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
