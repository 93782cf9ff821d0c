"""Turn the notebooks into the pages that Quarto renders, in _proc: `python .ci/pages.py`.

nbdev writes the titles and links the names of the library. The steps here keep a page as it reads
in JupyterLab: all of its source on it, its solutions closed, and its links to headings alive.
"""

import ast
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from folding import only_imports
from nbdev.serve import proc_nbs

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS: Any = nbformat  # its functions have no types
WORDS = re.compile(r"<details><summary>Solution</summary>(.*)</details>\s*", re.S)


def identifier(heading: str) -> str:
    """Quarto's anchor for a heading, or for JupyterLab's anchor of it."""
    words = re.sub(r"[^\w\s.-]", "", heading.lower()).split()
    return re.sub(r"^[\W\d_]+", "", "-".join(words))


def defined(source: str) -> Iterator[str]:
    """nbdev's anchors for the functions, classes and methods in a cell."""
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name.lower()
        if isinstance(node, ast.ClassDef):
            methods = [each.name for each in node.body if isinstance(each, ast.FunctionDef)]
            yield from dict.fromkeys(f"{node.name}.{name}".lower() for name in methods)


def with_source(cells: list[Any]) -> Iterator[Any]:
    """Exported code, with an anchor for each name. What `export` alone marks is folded."""
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    taken = {identifier(heading) for heading in re.findall(r"^#+ (.*)", prose, flags=re.M)}
    for cell in cells:
        found = cell.cell_type == "code" and re.search(r"^#\| (exports?)\b.*\n?", cell.source, re.M)
        if found:
            code = cell.source.replace(found[0], "", 1)
            if names := [name for name in defined(code) if name not in taken]:
                spans = "".join(f'<span id="{name}"></span>' for name in names)
                yield NOTEBOOKS.v4.new_markdown_cell(spans)
            title = "The module's imports" if only_imports(code) else "Supporting code"
            folded = found[1] == "export" and "#| code-fold" not in code
            cell.source = f"#| code-fold: true\n#| code-summary: {title}\n" * folded + code
        if cell.cell_type != "code" or re.sub(r"^#\|.*", "", cell.source, flags=re.M).strip():
            yield cell


def with_closed_solutions(cells: list[Any]) -> Iterator[Any]:
    """Each solution's words, code and output in one box that starts closed."""
    inside = False
    for cell in cells:
        words = WORDS.fullmatch(cell.source) if cell.cell_type == "markdown" else None
        code = cell.cell_type == "code" and "#| code-summary: Solution" in cell.source
        if (bool(words) or code) != inside:
            inside = not inside
            opening = '::: {.callout-tip collapse="true" title="Solution"}'
            yield NOTEBOOKS.v4.new_markdown_cell(opening if inside else ":::")
        if words:
            cell.source = words[1].strip()
        elif code:
            cell.source = re.sub(r"^#\| code-(fold|summary).*\n", "", cell.source, flags=re.M)
        yield cell
    if inside:
        yield NOTEBOOKS.v4.new_markdown_cell(":::")


def unnested(text: str) -> str:
    """nbdev links a name of the library even within a link, which Markdown cannot nest."""
    name = r"\[(`[^`]+`)\]\(/[^)\s]*\)"
    link = rf"\[(?:[^][]|{name})*\]\("
    return re.sub(link, lambda outer: "[" + re.sub(name, r"\1", outer[0][1:]), text)


def finish(path: Path) -> None:
    """Apply the steps to a page that nbdev has processed."""
    page = NOTEBOOKS.read(path, as_version=4)
    page.cells = list(with_closed_solutions(list(with_source(page.cells))))
    for cell in page.cells:
        cell.metadata.pop("jupyter", None)  # Quarto would drop what JupyterLab only hides
        cell.metadata.pop("collapsed", None)
        for shown in (output.get("data", {}) for output in cell.get("outputs", [])):
            if "text/markdown" in shown:
                shown["text/markdown"] = unnested("".join(shown["text/markdown"]))
        if cell.cell_type == "markdown":
            cell.source = unnested(cell.source)
            link = r"(\]\((?:[^)\s]*\.ipynb)?#)([^)\s]+)"
            cell.source = re.sub(link, lambda found: found[1] + identifier(found[2]), cell.source)
    NOTEBOOKS.write(page, path)


def build(root: Path = ROOT) -> Path:
    """Process the project at `root`, and return the folder for `quarto render`."""
    folder = Path(proc_nbs(str(root / "nbs"), n_workers=0, force=True))
    for path in folder.rglob("*.ipynb"):
        finish(path)
    shutil.copyfile(root / "_quarto.yml", folder / "_quarto.yml")
    return folder


if __name__ == "__main__":
    build()
