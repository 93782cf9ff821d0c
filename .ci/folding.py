"""Which cells start hidden in JupyterLab, worked out from their directives."""

import ast
import re
from typing import Any


def only_imports(source: str) -> bool:
    """Whether a cell does nothing but import; a cell of directives alone counts too."""
    return all(isinstance(step, ast.Import | ast.ImportFrom) for step in ast.parse(source).body)


def fold(kind: str, source: str) -> dict[str, Any]:
    """The metadata that hides in JupyterLab what a cell's directives fold or hide on the site."""
    if kind != "code":
        return {}
    directives = re.findall(r"^#\| (.*)", source, flags=re.M)
    if "code-summary: Solution" in directives:
        return {"collapsed": True, "jupyter": {"outputs_hidden": True, "source_hidden": True}}
    folded = {"code-fold: true", "hide", "echo: false"}.intersection(directives)
    return {"jupyter": {"source_hidden": True}} if folded or only_imports(source) else {}
