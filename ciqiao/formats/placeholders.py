"""What programs read inside a message: placeholders, tags, addresses and paths."""

import re
from collections.abc import Iterable

from ciqiao.text.script import HAN

Span = tuple[int, int]

# Chinese has no spaces, so a sentence may follow an address directly. Chinese counts as part of
# one only where a step of it begins: /wiki/软件 and ?q=软件, but not example.com下载.
_STEPS = rf"(?:[!#-&*-;=?-Z\\_a-z~]|(?<=[/\\=#_+-]){HAN}++|{HAN}++(?=[/\\]|\.[A-Za-z]))"
_PRINTF = r"(?:\d+\$)?[-+#0']*(?:\d+|\*)?(?:\.(?:\d+|\*))?(?:hh|ll|[hlLqjzt])?[A-Za-z@]"
_APART = r"(?<![A-Za-z0-9)）%].)"
# Every branch starts with one literal sign, which lets `re` skip quickly over Chinese text.
_PLACEHOLDER = re.compile(
    "|".join(
        [
            rf"%(?:%|\([^()\n]{{1,80}}\){_PRINTF}|\{{[^{{}}\n]{{1,80}}\}}|#@\w+@|(?<!\d%){_PRINTF}"
            r"|(?<=\d%)[sd@]|\d+|<\w+>[a-z])",
            r"\{(?:(?P<choice>\s*[\w.]+\s*,\s*(?:plural|select|selectordinal)\s*,)"
            r"|\{[^{}\n]{0,200}\}\}|%[^{}\n]{0,200}%\}"
            r"|\s?[$#\w.\[\]-]{0,80}\s?(?:![rsa])?(?::[ -z]{0,40}|,\s*[a-z]+\s*(?:,[^{}\n]*)?)?\})",
            r"\$(?:\{[^{}\n]{1,200}\}|t?\([^()\n]{1,80}\)|[A-Za-z_][A-Za-z0-9_]*\$?|\d\b)",
            r"""<(?:/?[A-Za-z][A-Za-z0-9:_-]*+(?:\s[^<>=]{0,80}=(?:"[^"<]*+"|[^<>"]){0,999}+)?\s*/?"""
            r"|/?\d+/?|%[^<>\n]{0,200}%)>",
            r"&#?[A-Za-z0-9]{1,30};",
            r"`(?<!``)(?:`[^`\n]{1,200}``|[^`'。\n]{1,200}`)",
            rf":(?://(?!{HAN}++(?![./])){_STEPS}++|(?<=[A-Za-z]:)(?<![A-Za-z]{{2}}:)[\\/]{_STEPS}++)",
            r"\](?:\((?=[^()\s]*[/#.])[^()\s]{1,999}\))",
            r"@(?:(?<=[A-Za-z0-9]@)[\w-]+(?:\.[A-Za-z0-9-]+)+|:[A-Za-z][A-Za-z0-9_.]*)",
            rf"\\(?:\\(?=[A-Za-z0-9]+\\){_STEPS}++|(?<=[.%]\\){_STEPS}++|[nrt])",
            # From the root or the home folder; or any path that ends in a file's name.
            rf"/(?:(?:(?<=[~.]/)(?=[\w.])|{_APART}(?=[a-z.][A-Za-z0-9_.-]{{2,80}}/)(?<!{HAN}/)"
            rf"|(?=(?:usr|home|etc|var|tmp|opt|mnt|Users)/)){_STEPS}++"
            r"|(?P<file>(?:[\w.-]{1,80}+/){0,20}[\w-]{1,80}+\.(?!com|net|org)"
            r"[a-z][a-z0-9]{0,4}(?![A-Za-z0-9])))",
        ]
    )
)
_FIRST_STEP = re.compile(rf"[A-Za-z0-9_.-]+|{HAN}*")
_CASE = re.compile(r"\s*(?:offset:\s*\d+\s*)?[^\s{}]+\s*\{|\s*(?P<last>\})")
_IN_CASE = re.compile(rf"{_PLACEHOLDER.pattern}|(?P<end>\}})|#")


def placeholder_spans(text: str) -> list[Span]:
    spans: list[Span] = []
    position = depth = 0
    while match := (_IN_CASE if depth else _PLACEHOLDER).search(text, position):
        start, position = match.span()
        if match.lastgroup == "file":
            before = _FIRST_STEP.match(text[max(start - 40, 0) : start][::-1])
            start -= before.end() if before else 0
        elif match.lastgroup:
            # In an ICU choice, all is syntax but the text of the cases: {n, plural, other {# 个}}
            depth -= match.lastgroup == "end"
            if case := _CASE.match(text, position):
                position = case.end()
                depth += not case["last"]
        while spans and start <= spans[-1][1]:
            start = min(start, spans.pop()[0])
        spans.append((start, position))
    return spans


def merged(spans: Iterable[Span]) -> list[Span]:
    result: list[Span] = []
    for start, end in sorted(spans):
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], max(end, result[-1][1]))
        elif start < end:
            result.append((start, end))
    return result
