"""Print the notebooks and test files that a change touches: `python .ci/touched.py [COMMIT]`.

They are those that differ from the commit (by default HEAD), and those that use a name from a
module that differs. A private module counts as a change to the modules that import it.
"""

import ast
import json
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def git(*words: str) -> list[Path]:
    """The files that a git command lists, if they still exist."""
    names = subprocess.check_output(["git", *words], cwd=ROOT, text=True).splitlines()
    return [ROOT / name for name in names if (ROOT / name).exists()]


def code(path: Path) -> str:
    """A file's code, without the prose and the outputs of a notebook."""
    text = path.read_text("utf-8")
    if path.suffix != ".ipynb":
        return text
    cells = json.loads(text)["cells"]
    return "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")


def users(modules: set[Path], among: list[Path]) -> set[Path]:
    """The files that use any name that the modules export. The command counts as `main`."""
    names = {"main", "commands"} if any("cli" in path.parts[-2:] for path in modules) else set()
    for module in modules:
        if listed := re.search(r"^__all__ = (\[.*?\])", code(module), flags=re.S | re.M):
            names.update(ast.literal_eval(listed[1]))
    return {path for path in among if names.intersection(re.findall(r"\w+", code(path)))}


def touched(changed: list[Path]) -> list[Path]:
    """What to test after these files have changed."""
    package = [path for path in ROOT.glob("cmlit/**/*.py") if path.name != "_modidx.py"]
    tests = [*ROOT.glob("tests/test_*.py"), *ROOT.glob("nbs/**/[!.]*.ipynb")]
    modules, reached = set[Path](), set(changed).intersection(package)
    while reached - modules:
        modules |= reached
        private = {path for path in modules if "/_" in path.relative_to(ROOT).as_posix()}
        reached = users(private, package)
    always = {ROOT / "tests" / "test_project.py", ROOT / "tests" / "test_released.py"}
    return sorted(always | users(modules, tests) | set(changed).intersection(tests))


if __name__ == "__main__":
    differing = git("diff", "--name-only", *(sys.argv[1:] or ["HEAD"]))
    paths = touched(differing + git("ls-files", "--others", "--exclude-standard"))
    print(*(path.relative_to(ROOT).as_posix() for path in paths))
