"""The project's own rules: exports, import directions, documentation and the README."""

import ast
import importlib
import inspect
import re
import shutil
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest
from book import NOTEBOOKS, ROOT, markdown, outputs, sources

import cmlit

MODULES = [
    path
    for path in sorted(ROOT.glob("cmlit/**/*.py"))
    if "/_" not in path.relative_to(ROOT).as_posix()
]
MAY_IMPORT = {
    "data": set(),
    "reconstruct": {"data"},
    "detect": {"data", "reconstruct"},
    "prognose": {"data"},
    "explore": {"data", "reconstruct", "detect", "prognose"},
}


def dotted(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts)


def imports(node, package):
    """Every name imported below `node`, but for a plot method's call on cmlit.plot."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import):
            yield from (alias.name for alias in child.names)
        elif isinstance(child, ast.ImportFrom):
            module = resolve_name("." * child.level + (child.module or ""), package)
            names = [f"{module}.{alias.name}" for alias in child.names]
            if not (getattr(node, "name", None) == "plot" and names == ["cmlit.plot"]):
                yield from names
        else:
            yield from imports(child, package)


def test_the_modules_are_what_the_notebooks_export(tmp_path):
    shutil.copytree(ROOT / "nbs", tmp_path / "nbs")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    export = shutil.which("nbdev-export", path=Path(sys.executable).parent) or "nbdev-export"
    subprocess.run([export], cwd=tmp_path, check=True)

    def modules(root):
        paths = [path for path in root.glob("cmlit/**/*.py") if not path.name.startswith("__")]
        return {path.relative_to(root): path.read_text("utf-8") for path in paths}

    fresh, kept = modules(tmp_path), modules(ROOT)
    stale = [str(path) for path in fresh.keys() | kept.keys() if fresh.get(path) != kept.get(path)]
    assert not stale, "Edit the notebook and run make export; delete a module that has none."


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_go_one_way(package):
    for path in ROOT.glob(f"cmlit/{package}/**/*.py"):
        names = [
            name.split(".")
            for name in imports(ast.parse(path.read_text("utf-8")), dotted(path.parent))
        ]
        assert {name[1] for name in names if name[0] == "cmlit"} <= MAY_IMPORT[package] | {
            package
        }, path
        if package != "explore":
            assert not {name[0] for name in names} & {"matplotlib", "ipywidgets", "tqdm"}, path


def test_a_notebooks_place_gives_its_package():
    lessons = {"0": "data", "1": "reconstruct", "2": "detect", "4": "reconstruct"}
    lessons |= {"3": "data|reconstruct|detect", "5": "prognose", "6": "prognose"}
    folders = {"reader": r"data\._reader", "datasets": "_origins", "fleet": "_workers"}
    for name, cells in NOTEBOOKS.items():
        exported = re.findall(r"#\| default_exp (\S+)", "\n".join(sources(cells, "code")))
        top, *below = name.split("/")
        if top == "internals":
            assert len(exported) == 1 and re.match(folders.get(below[0], below[0]), exported[0]), (
                name
            )
        elif top == "guide":
            assert len(exported) <= 1, name
        else:
            assert len(exported) <= (top[0] in lessons), name
            assert all(re.match(lessons[top[0]], module) for module in exported), name


def test_importing_needs_no_nbdev_and_opens_no_display():
    program = (
        "import sys, cmlit; [getattr(cmlit, name) for name in cmlit.__all__]\n"
        "print({'nbdev', 'fastcore', 'matplotlib.pyplot', 'tkinter'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"


@pytest.mark.parametrize("path", MODULES, ids=dotted)
def test_every_public_name_is_documented_and_on_the_site(path):
    module = importlib.import_module(dotted(path))
    reference = markdown(NOTEBOOKS["guide/17_api.ipynb"])
    for name in module.__all__:
        thing = getattr(module, name)
        assert re.search(rf"`{name}\b", reference), f"{name}: refresh nbs/guide/17_api.ipynb"
        if path.parent.name in MAY_IMPORT:
            assert name in getattr(cmlit, path.parent.name).__all__, f"add {name} to __init__.pyi"
        if getattr(thing, "__module__", None) != module.__name__:
            continue
        members = vars(thing) if inspect.isclass(thing) else {}
        methods = [
            m
            for key, m in members.items()
            if key[0] != "_" and (inspect.isfunction(m) or isinstance(m, property))
        ]
        assert all(each.__doc__ for each in [thing, *methods]), name


def test_imports_stand_in_cells_of_their_own():
    for name, cells in NOTEBOOKS.items():
        for source in sources(cells, "code"):
            body = ast.parse(source).body
            assert len({isinstance(s, ast.Import | ast.ImportFrom) for s in body}) <= 1, name


def test_stored_outputs_are_small_and_clean():
    for name, cells in NOTEBOOKS.items():
        assert (ROOT / "nbs" / name).stat().st_size < 500_000, name
        assert not any("ename" in o or o.get("name") == "stderr" for o in outputs(cells)), name


def test_no_file_is_a_symbolic_link():
    """A clone on Windows turns one into a text file."""
    paths = [*ROOT.iterdir(), *ROOT.glob("nbs/**/*"), *ROOT.glob("cmlit/**/*")]
    assert not [path for path in paths if path.is_symlink() and path.name != ".venv"]


def test_the_readme_example_runs(tmp_path, monkeypatch):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    monkeypatch.chdir(tmp_path)
    exec(example, names := {})
    assert names["result"].events["suspect"].tolist() == ["power"]
    assert (tmp_path / "pump.png").stat().st_size > 0
