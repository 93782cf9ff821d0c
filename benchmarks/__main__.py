"""Run the benchmarks, each in a process of its own, and write them into the results page.

`python -m benchmarks` runs all; `python -m benchmarks TOPIC ...` renews just those sections.
"""

import os
import platform
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat

PAGE = Path(__file__).parents[1] / "nbs" / "guide" / "12_results.ipynb"
# These measure no time, so they share the cores. They start from the last, which is the longest.
ACCURACY = ["forward", "findings", "monitoring", "runs", "intervals", "kernel_accuracy"]
ACCURACY += ["rul_wear", "rul_lone", "rul_accuracy"]
TOPICS = [*ACCURACY, "kernel_speed", "scale", "rul_speed", "reading", "widgets"]


def machine() -> str:
    """The section that says what the figures were measured on."""
    cpu = Path("/proc/cpuinfo")
    names = (
        [line for line in cpu.read_text().splitlines() if "model name" in line]
        if cpu.exists()
        else []
    )
    processor = names[0].partition(":")[2].strip() if names else platform.machine()
    libraries = [f"{name} {version(name)}" for name in ("numpy", "pandas", "scikit-learn", "numba")]
    return (
        f"## The machine\n\n{os.cpu_count()} cores of {processor}, {platform.system()}, "
        f"Python {platform.python_version()}, {', '.join(libraries)}."
    )


def measure(topic: str) -> str:
    """One benchmark's section. OPENBLAS_* settings are dropped: they would slow the peers."""
    environment = {key: value for key, value in os.environ.items() if "OPENBLAS" not in key}
    if topic in ACCURACY:
        environment |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", f"benchmarks.{topic}"]
    return subprocess.check_output(command, env=environment, encoding="utf-8").strip()


def write(topic: str, section: str) -> None:
    """Put a section in the page's cell of that name, and keep the cells in order."""
    notebooks: Any = nbformat
    page = notebooks.read(PAGE, as_version=4)
    cells = {cell.id: cell for cell in page.cells[1:]}
    cells[topic] = notebooks.v4.new_markdown_cell(section, id=topic)
    page.cells[1:] = [cells[name] for name in ["opening", *TOPICS, "machine"] if name in cells]
    notebooks.write(page, PAGE)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(TOPICS):
        sys.exit(f"No benchmark is called {', '.join(unknown)}. Choose from {', '.join(TOPICS)}.")
    chosen = sys.argv[1:] or TOPICS
    for together, names in (
        (min(os.cpu_count() or 1, 4), [name for name in chosen[::-1] if name in ACCURACY]),
        (1, [name for name in chosen if name not in ACCURACY]),
    ):
        with ThreadPoolExecutor(together) as pool:
            for name, section in zip(names, pool.map(measure, names), strict=True):
                print(section, end="\n\n", flush=True)
                write(name, section)
    write("machine", machine())
