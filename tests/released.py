"""The public surface of the cmlit on the path, as JSON: `python tests/released.py > FILE`.

Run it on a release to make that release's file in tests/files. Never renew such a file.
"""

import importlib
import inspect
import json
import pkgutil

import cmlit
from cmlit.cli import main


def arguments(thing):
    """Each argument's name, kind and default; a default that is no plain value reads "..."."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None

    def default(value):
        plain = value is None or isinstance(value, str | int | float | tuple)
        return None if value is inspect.Parameter.empty else repr(value) if plain else "..."

    return [[each.name, each.kind.name, default(each.default)] for each in parameters]


def ours(thing):
    return str(getattr(thing, "__module__", "")).startswith("cmlit")


def members(kind):
    homes = [base for base in kind.mro() if ours(base)]
    return sorted({name for base in homes for name in vars(base) if not name.startswith("_")})


def names():
    """Every public import path and member, with its arguments if it is a function or a class."""
    modules = [info.name for info in pkgutil.walk_packages(cmlit.__path__, "cmlit.")]
    found = {}
    for path in ["cmlit", *(name for name in modules if "._" not in name)]:
        module = importlib.import_module(path)
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{path}:{name}"] = arguments(thing) if ours(thing) else None
            if inspect.isclass(thing) and thing.__module__ == path:
                for key in members(thing):
                    member = getattr(thing, key)
                    found[f"{path}:{name}.{key}"] = arguments(member) if ours(member) else None
    return found


def flags():
    """Each subcommand's flags, and the names of its arguments."""
    context = main.make_context("cmlit", [], resilient_parsing=True)
    return {
        name: [
            flag
            for option in main.get_command(context, name).params
            for flag in (*option.opts, *option.secondary_opts)
        ]
        for name in main.list_commands(context)
    }


if __name__ == "__main__":
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in names().items()]
    print('{"flags": ' + json.dumps(flags()) + ',\n"names": {\n' + ",\n".join(lines) + "\n}}")
