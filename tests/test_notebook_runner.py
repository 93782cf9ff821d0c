"""The runner of notebooks sees each way in which one can fail."""

import nbformat
import pytest
from notebooks import code_cells, first_error

CALLBACK = """
import ipywidgets
button = ipywidgets.Button()
button.on_click(lambda _: 1 / 0)
button.click()
"""
DISPLAY = """
class Broken:
    def _repr_html_(self):
        return 1 / 0
Broken()
"""


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("assert x == 2", "AssertionError"),
        ("x +", "SyntaxError"),
        (CALLBACK, "ZeroDivisionError"),
        (DISPLAY, "ZeroDivisionError"),
        ("import matplotlib.pyplot as plt\nplt.title('$^$');", "ValueError"),
        ("import os\nos._exit(0)", "ended its process"),
    ],
    ids=["assertion", "syntax", "callback", "display", "figure", "exit"],
)
def test_a_failing_cell_is_reported(tmp_path, cell, words):
    assert words in first_error(["x = 1", cell, "x = 3"], tmp_path)


def test_cells_share_their_names_and_notebooks_do_not(tmp_path):
    assert first_error(["x = 1", "assert x == 1"], tmp_path) is None
    assert "NameError" in first_error(["x"], tmp_path)


def test_a_study_repeats_itself_less_often_in_tests(tmp_path):
    cell = nbformat.v4.new_code_cell("SEEDS = range(30)  # in tests: range(4)\nn = 1  # kept")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "study.ipynb")
    assert code_cells(tmp_path / "study.ipynb") == ["SEEDS = range(4)\nn = 1  # kept"]
