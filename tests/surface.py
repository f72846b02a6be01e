"""The public surface as plain data. Run this file at a release to print what must be kept."""

import inspect
import json
from importlib import import_module
from pathlib import Path
from typing import Literal, get_args, get_origin

import yaml
from typer.main import get_command

import ciqiao
from ciqiao.cli import app


def _parameters(function):
    return {
        name: {
            "position": None if each.kind is each.KEYWORD_ONLY else position,
            "required": each.default is each.empty,
            "default": each.default if isinstance(each.default, str | int | float) else None,
        }
        for position, (name, each) in enumerate(inspect.signature(function).parameters.items())
    }


def _choices(annotation):
    return get_args(annotation) if get_origin(annotation) is Literal else ()


def _options(command):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    return {
        f"argument {arguments.index(each) + 1}" if each in arguments else name: {
            "required": each.required,
            "repeats": each.multiple or each.nargs < 0,
            "is_flag": getattr(each, "is_flag", False),
            "choices": dict.fromkeys(_choices(each.type_descriptor.annotation), True),
        }
        for each in command.params
        for name in each.opts
    }


def _flow(entry_point):
    module, _, name = entry_point.rpartition(".")
    return getattr(import_module(module), name)


def public_surface():
    deployments = yaml.safe_load((Path(__file__).parents[1] / "prefect.yaml").read_text("utf-8"))
    flows = {each["entrypoint"]: _flow(each["entrypoint"]) for each in deployments["deployments"]}
    names = {name: getattr(ciqiao, name) for name in ciqiao.__all__}
    return {
        "commands": {name: _options(each) for name, each in get_command(app).commands.items()},
        "settings": {
            f"{section}.{key}": True for section, values in ciqiao.Settings() for key, _ in values
        },
        "names": {
            name: _parameters(each) if inspect.isfunction(each) or name == "PairResults" else {}
            for name, each in names.items()
        },
        "flows": {path: _parameters(flow.fn) for path, flow in flows.items()},
        "flow names": {path: flow.name for path, flow in flows.items()},
    }


if __name__ == "__main__":
    parts = (
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f"  {json.dumps(name)}: {json.dumps(each)}" for name, each in names.items())
        for part, names in public_surface().items()
    )
    print("{" + "\n},\n".join(parts) + "\n}}")
