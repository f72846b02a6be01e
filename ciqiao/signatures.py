"""Giving a command, flow or function its parameters for every region."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from ciqiao.regions import REGIONS, Region

F = TypeVar("F", bound=Callable[..., Any])

# The default of a parameter that is needed, but whose released position follows optional ones.
# Pydantic, and so a Prefect form, reads it as "required".
REQUIRED: Any = ...


def per_region(
    pattern: str, annotation: Callable[[Region], object], described: str = "", leading: bool = False
) -> Callable[[F], F]:
    """Declare an optional parameter, such as `{}_terms`, for each region that lacks it.

    The function takes them as `**keywords`. `described` is added to its docstring's `Args`.
    `leading` puts them first, for a command, whose parameters have no positions.
    """

    def declare(function: F) -> F:
        signature = inspect.signature(function)
        own = [each for each in signature.parameters.values() if each.kind != each.VAR_KEYWORD]
        added = []
        for region in REGIONS.values():
            if (name := pattern.format(region.name)) not in signature.parameters:
                kind, hint = inspect.Parameter.KEYWORD_ONLY, annotation(region)
                added.append(inspect.Parameter(name, kind, default=None, annotation=hint))
                if described and function.__doc__:
                    line = f"    {name}: {described.format(region.label)}"
                    function.__doc__ = f"{inspect.cleandoc(function.__doc__)}\n{line}"
        own = (
            added + [each.replace(kind=each.KEYWORD_ONLY) for each in own]
            if leading
            else own + added
        )
        function.__signature__ = signature.replace(parameters=own)  # type: ignore[attr-defined]
        function.__annotations__ = {each.name: each.annotation for each in own} | {
            "return": signature.return_annotation
        }
        return function

    return declare
