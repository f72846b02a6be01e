"""Convert Chinese between the wordings of its regions, and learn those wordings from text.

The names in `__all__` are the public API. They load on first use, so that importing is cheap.
"""

from importlib import import_module
from types import FunctionType
from typing import TYPE_CHECKING

from ciqiao.errors import CiqiaoError, InputError, WorkspaceError
from ciqiao.runtime.editions import is_lite, naming_what_to_install

if TYPE_CHECKING:
    from ciqiao.api import (
        PairResults,
        abbreviate_terms,
        align_terms,
        compare_models,
        expand_text,
        export_pairs,
        find_abbreviations,
        find_synonyms,
        find_words,
        mine_pairs,
        search_term,
        segment_text,
    )
    from ciqiao.convert.converter import Converter
    from ciqiao.convert.reviser import Change
    from ciqiao.loading import load_converter
    from ciqiao.localise.settings_file import load_settings
    from ciqiao.settings import Settings

__all__ = [
    "Change",
    "CiqiaoError",
    "Converter",
    "InputError",
    "PairResults",
    "Settings",
    "WorkspaceError",
    "abbreviate_terms",
    "align_terms",
    "compare_models",
    "expand_text",
    "export_pairs",
    "find_abbreviations",
    "find_synonyms",
    "find_words",
    "load_converter",
    "load_settings",
    "mine_pairs",
    "search_term",
    "segment_text",
]
_MODULES = {
    "Change": "convert.reviser",
    "Converter": "convert.converter",
    "Settings": "settings",
    "load_converter": "loading",
    "load_settings": "localise.settings_file",
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'ciqiao' has no attribute {name!r}")
    with naming_what_to_install():
        found = getattr(import_module(f"ciqiao.{_MODULES.get(name, 'api')}"), name)
    if isinstance(found, FunctionType) and is_lite():
        # A function loads more libraries when it is called.
        return naming_what_to_install()(found)
    return found
