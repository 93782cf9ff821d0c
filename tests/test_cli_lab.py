"""`cmlit lab`, as a user types it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from commands import run

from cmlit.cli import _lab


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_lab_keeps_an_edited_notebook_and_starts_jupyterlab(monkeypatch):
    started = []
    monkeypatch.setattr(_lab, "find_spec", lambda name: None)
    assert "lab extra" in run("lab", 2).stderr
    (notebook := Path("cmlit-lab/10_aakr.ipynb")).write_text("mine")
    monkeypatch.setattr(_lab, "find_spec", lambda name: name)
    monkeypatch.setattr(os, "execv", lambda program, words: sys.exit(started.append(words)))
    monkeypatch.setattr(subprocess, "call", lambda words: started.append(words) or 0)
    assert "Kept your own '10_aakr.ipynb'" in run("lab --no-browser --port 8890").stdout
    assert notebook.read_text() == "mine" and Path("cmlit-lab/25_monitor.ipynb").exists()
    assert started[0][2:] == [
        "jupyterlab",
        f"--notebook-dir={notebook.parent.resolve()}",
        "--LabApp.default_url=/lab/tree/index.ipynb",
        "--no-browser",
        "--port",
        "8890",
    ]
