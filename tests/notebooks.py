"""Run a notebook's cells in IPython, in a process of its own.

A Jupyter kernel spends seconds on importing the same libraries for each notebook. Where the system
can fork, they are imported once here, and each notebook starts from a copy of that process.
"""

import io
import json
import multiprocessing
import os
import re
import traceback
from contextlib import redirect_stderr, redirect_stdout

PATIENCE = 600  # seconds before a notebook counts as hung

if "forkserver" in multiprocessing.get_all_start_methods():
    PROCESSES = multiprocessing.get_context("forkserver")
    PROCESSES.set_forkserver_preload(
        [
            *("IPython", "ipywidgets", "matplotlib.pyplot", "numba", "pandas", "scipy.signal"),
            *("scipy.stats", "sklearn.ensemble", "sklearn.linear_model", "sklearn.pipeline"),
        ]
    )
else:
    PROCESSES = multiprocessing.get_context("spawn")


def code_cells(path):
    """The code, with `SEEDS = range(30)  # in tests: range(4)` cut down as it says."""
    cells = json.loads(path.read_text("utf-8"))["cells"]
    sources = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    return [re.sub(r"(?m)^(\w+ = ).*  # in tests: ", r"\1", source) for source in sources]


def _run(cells, folder, answer):
    import matplotlib.pyplot as plt
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    os.chdir(folder)
    plt.switch_backend("agg")
    shell, errors = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False})), []
    # IPython shows an error in a widget's callback or in a display hook, and carries on.
    shell.showtraceback = lambda info=None, *_, **__: errors.append(
        "".join(traceback.format_exception(*info)) if info else traceback.format_exc()
    )
    shell.showsyntaxerror = lambda *_, **__: errors.append(traceback.format_exc())
    shell.events.register("post_execute", lambda: _draw_and_close(plt))
    for source in cells:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            outcome = shell.run_cell(source)
        if errors or not outcome.success:
            answer.send(f"{source}\n\n{errors[0] if errors else repr(outcome)}")
            return
    answer.send(None)


def _draw_and_close(plt):
    for number in plt.get_fignums():
        plt.figure(number).draw_without_rendering()
    plt.close("all")


def first_error(cells, folder):
    """The first cell that fails, with its traceback, or None."""
    receiver, sender = PROCESSES.Pipe(duplex=False)
    process = PROCESSES.Process(target=_run, args=(cells, folder, sender))
    process.start()
    sender.close()
    try:
        return receiver.recv() if receiver.poll(PATIENCE) else "The notebook hangs."
    except EOFError:
        return "The notebook ended its process."
    finally:
        process.join(timeout=2)
        process.kill()
