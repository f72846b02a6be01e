"""What programs read inside a message: placeholders, tags, references, addresses and paths."""

import re
from collections import Counter
from collections.abc import Iterable

from ciqiao.formats.paths import STEPS, WINDOWS_STEPS, relative_path_start
from ciqiao.text.script import HAN

Span = tuple[int, int]

_PRINTF = r"(?:\d+\$)?[-+#0']*(?:\d+|\*)?(?:\.(?:\d+|\*))?(?:hh|ll|[hlLqjzt])?[A-Za-z@]"
_APART = r"(?<![A-Za-z0-9)）%].)"
_DOMAINS = ("com", "org", "net", "edu", "gov", "cn", "tw", "hk")
_HOSTS = "|".join(rf"(?<=[a-z0-9]\.{domain}/)" for domain in _DOMAINS)
_SHOWN_ROLES = ("guilabel", "menuselection", "dfn", "abbr", "emphasis", "strong", "sub", "sup")
_AFTER_SHOWN_ROLE = "|".join(f"(?<=:{role}:`)" for role in _SHOWN_ROLES)
_KEY_STEP = rf"(?:[A-Za-z0-9_-]++|{HAN}\w*+)"
# Every branch starts with one literal sign, which lets `re` skip quickly over Chinese text.
_PLACEHOLDER = re.compile(
    "|".join(
        [
            rf"%(?:%|\([^()\n]{{1,80}}\){_PRINTF}|\{{[^{{}}\n]{{1,80}}\}}|#@\w+@|(?<!\d%){_PRINTF}"
            rf"|(?<=\d%)[sd@]|\d+|<\w+>[a-z]|(?<![A-Za-z\d}}]%){HAN}{{1,6}}%(?![A-Za-z\d(@{{]))",
            r"\{(?:(?P<choice>\s*[\w.]+\s*,\s*(?:plural|select|selectordinal)\s*,)"
            # Java's choices and patterns, and MediaWiki's forms, hold text that is shown.
            r"|(?P<pattern>\s*[\w.]+\s*,\s*(?:choice\s*,|(?:date|time|number)\s*,"
            rf"(?=[^{{}}\n]{{0,80}}?{HAN})))"
            r"|(?P<forms>\{\s*(?i:plural|gender|grammar):(?:[^{}|\n]|\{\{[^{}\n]*+\}\}){0,80}+\|)"
            r"|\{[^{}\n]{0,200}\}\}|%[^{}\n]{0,200}%\}"
            r"|\s?[$#\w.\[\]-]{0,80}\s?(?:![rsa])?(?::[ -z]{0,40}|,\s*[a-z]+\s*(?:,[^{}\n]*)?)?\})",
            rf"\$(?:(?:HOME|\{{[A-Z_]+\}})/{STEPS}++|\{{[^{{}}\n]{{1,200}}\}}|t?\([^()\n]{{1,80}}\)"
            r"|[A-Za-z_][A-Za-z0-9_]*\$?|\d(?![A-Za-z0-9]))",
            r"""<(?:/?[A-Za-z][A-Za-z0-9:_-]*+(?:\s[^<>=]{0,80}=(?:"[^"<]*+"|[^<>"]){0,999}+)?\s*/?"""
            r"|/?\d+/?|%[^<>\n]{0,200}%)>",
            r"&#?[A-Za-z0-9]{1,30};",
            # reStructuredText shows the title of :ref:`title <target>` and `title <address>`_.
            r"`(?<!``)(?:`[^`\n]{1,200}``"
            r"|(?:(?<=[a-z]:`)|(?=[^`]{1,700}+`_))(?P<title>[^`<]{1,200}+)<[^`<>]{1,500}+>`"
            rf"|(?:{_AFTER_SHOWN_ROLE})(?P<label>[^`]{{1,200}}+)`|(?<=[a-z]:`)[^`。]{{1,200}}+`"
            r"|(?:[^`'。\n]|(?<=[A-Za-z])'(?=[a-z])|'[^`'\n]{0,80}+'){1,200}+`)",
            rf":(?://(?!{HAN}++(?![./])){STEPS}++"
            rf"|(?<=[A-Za-z]:)(?<![A-Za-z]{{2}}:)[\\/]{WINDOWS_STEPS}++)",
            r"\](?:\((?=[^()\s]*[/#.])[^()\s]{1,999}\))",
            r"@(?:(?<=[A-Za-z0-9]@)[\w-]+(?:\.[A-Za-z0-9-]+)+"
            rf"|(?:\.[a-z]+)?:(?:\([^()\n]{{1,80}}\)|\{{'[^'\n]{{1,80}}'\}}"
            rf"|{_KEY_STEP}(?:\.{_KEY_STEP})*+))",
            rf"\\(?:\\(?=[A-Za-z0-9]+\\){WINDOWS_STEPS}++"
            rf"|(?:(?<=[.%~]\\)|(?<=HK[CL][UM]\\)|(?<=_USER\\)|(?<=_MACHINE\\)){WINDOWS_STEPS}++"
            r"|[nrt]|(?P<windows_file>(?:[\w.-]{1,80}+\\){0,20}[\w-]{1,80}+\.[a-z][a-z0-9]{0,4}"
            r"(?![A-Za-z0-9])))",
            # From the root, the home folder or a host; or any path that ends in a file's name.
            rf"/(?:(?:(?<=[~.#]/)(?<!\.\.\./)(?<!C#/)(?=[\w.$])|{_HOSTS}"
            rf"|{_APART}(?=[a-z.][A-Za-z0-9_.-]{{2,80}}/)(?<!{HAN}/)"
            rf"|(?=(?:usr|home|etc|var|tmp|opt|mnt|Users|Library|Applications|Volumes)/)){STEPS}++"
            r"|(?P<file>(?:[\w.-]{1,80}+/){0,20}[\w-]{1,80}+\.(?!com|net|org)"
            r"[a-z][a-z0-9]{0,4}(?![A-Za-z0-9])))",
        ]
    )
)
_CASE = re.compile(r"\s*(?:offset:\s*\d+\s*)?[^\s{}]+\s*\{|\s*(?P<last>\})")
# What else is syntax within each kind of brace.
_WITHIN = {
    kind: re.compile(f"{_PLACEHOLDER.pattern}|{own}")
    for kind, own in {
        "choice": r"(?P<end>\})|#",
        "pattern": r"(?P<end>\})|\|?-?[\d.∞]+[#<≤]|[A-Za-z]+",
        "forms": r"(?P<end>\}\})|\|(?:\d+=)?",
    }.items()
}


def placeholder_spans(text: str) -> list[Span]:
    spans: list[Span] = []
    opened: list[str] = []
    position = 0
    while match := (_WITHIN[opened[-1]] if opened else _PLACEHOLDER).search(text, position):
        (start, position), kind = match.span(), match.lastgroup
        if kind in ("file", "windows_file"):
            first = relative_path_start(text, start, position)
            if first is None:
                position = start + 1
                continue
            start = first
        elif kind in ("title", "label"):
            at = match.start(kind)
            for first, last in [(start - at, 0), *placeholder_spans(match[kind])]:
                _add(spans, at + first, at + last)
            start = match.end(kind)
        elif kind in ("pattern", "forms"):
            opened.append(kind)
        elif kind:
            # In an ICU choice, all is syntax but the text of the cases: {n, plural, other {# 个}}
            is_choice = kind == "choice" or opened.pop() == "choice"
            if is_choice and (case := _CASE.match(text, position)):
                position = case.end()
                opened += ["choice"] * (not case["last"])
        _add(spans, start, position)
    return spans


def _add(spans: list[Span], start: int, end: int) -> None:
    while spans and start <= spans[-1][1]:
        start = min(start, spans.pop()[0])
    spans.append((start, end))


def message_syntax(text: str, like: str) -> Counter[str]:
    """A message's placeholders, and the signs that are syntax in messages such as `like`."""
    kinds = {like[start] for start, _ in placeholder_spans(like)}
    signs = "%" * ("%" in kinds) + "{}'|" * ("{" in kinds) + "$" * ("$" in kinds)
    spans = (text[start:end] for start, end in placeholder_spans(text))
    return Counter([*(s for s in spans if s[0] in "%{}$#"), *(c for c in text if c in signs)])


def merged(spans: Iterable[Span]) -> list[Span]:
    result: list[Span] = []
    for start, end in sorted(spans):
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        elif start < end:
            result.append((start, end))
    return result
