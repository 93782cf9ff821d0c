"""The notebooks, read once for the tests of the project, the course and the site."""

import json
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def read(folder):
    """Each notebook's cells by its path, with every source and text as one string."""
    paths = sorted(folder.rglob("*.ipynb"))
    return {
        path.relative_to(folder).as_posix(): [
            cell | {"source": "".join(cell["source"])}
            for cell in json.loads(path.read_text("utf-8"))["cells"]
        ]
        for path in paths
        if ".ipynb_checkpoints" not in path.parts
    }


NOTEBOOKS = read(ROOT / "nbs")
LESSONS = [name for name in NOTEBOOKS if "/" not in name and name != "index.ipynb"]


def sources(cells, kind):
    return [cell["source"] for cell in cells if cell["cell_type"] == kind]


def outputs(cells):
    return [output for cell in cells for output in cell.get("outputs", [])]


def markdown(cells):
    """All that a reader sees as Markdown, outputs included."""
    shown = ["".join(output.get("data", {}).get("text/markdown", "")) for output in outputs(cells)]
    return "\n\n".join([*sources(cells, "markdown"), *shown])


def headings(text):
    return re.findall(r"^#+ (.*)", re.sub(r"```.*?```", "", text, flags=re.S), flags=re.M)


def links(text):
    """The target and the anchor of each link within the project."""
    prose = re.sub(r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$\n]*\$", "", text, flags=re.S)
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose)
