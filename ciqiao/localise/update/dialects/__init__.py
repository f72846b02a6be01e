"""How the entries of each format of text are found and marked."""

from importlib import import_module

from ciqiao.formats import registry
from ciqiao.localise.update.dialects.dialect import Dialect

_BY_MODULE = {
    "json": "trees.Json",
    "json_lines": "trees.JsonLines",
    "arb": "trees.Arb",
    "xcstrings": "xcstrings.Xcstrings",
    "yaml": "yaml.Yaml",
    "po": "po.Po",
    "properties": "lists.Properties",
    "fluent": "lists.Fluent",
    "apple_strings": "lists.AppleStrings",
    "android": "resources.Android",
    "resx": "resources.Resx",
    "qt": "bilingual.Qt",
    "xliff": "bilingual.Xliff",
    "delimited": "tables.Delimited",
    "markdown": "pages.Markdown",
    "plain": "pages.Lines",
    "ass": "pages.Lines",
    "subtitles": "pages.Subtitles",
    "html": "markup.Html",
    "generic_xml": "markup.Xml",
}


def dialect_of(form: registry.Format, text: str) -> type[Dialect]:
    is_plist = form is registry.APPLE and text.lstrip().startswith("<")
    name = "resources.Plist" if is_plist else _BY_MODULE[form.module_name]
    module, _, kind = name.partition(".")
    return getattr(import_module(f"{__name__}.{module}"), kind)
