"""gettext catalogues."""

import re

from ciqiao.formats import po
from ciqiao.formats.languages import is_chinese
from ciqiao.formats.pieces import Source, has_han
from ciqiao.formats.revisions import Edit, edited
from ciqiao.localise.update.dialects.dialect import Dialect
from ciqiao.localise.update.outline import Node, whole

_OBSOLETE = re.compile(r"(?m)(?:^#(?!~).*\n)*+(?:^#~.*\n?)++")
_TRANSLATORS = re.compile(r"#(?![.:,|~])")
_FORMS = re.compile(r"nplurals\s*=\s*(\d)")
_ONE_FORM = "Plural-Forms: nplurals=1; plural=0;"
_ORIGINALS = ("msgid", "msgid_plural")


class Po(Dialect):
    line_ends = 2

    def outline(self, source: Source) -> Node:
        nodes = [_node(entry) for entry in po.entries(source)]
        for block in _OBSOLETE.finditer(source.text) if "#~" in source.text else ():
            live = re.sub(r"(?m)^#(?:~(?!\|)|.*)", "", block[0])
            keys = re.findall(r"(?ms)^\s*((?:msgctxt|msgid)\b.*?)^\s*msgstr", live)[:1]
            found = [*po.entries(Source(source.path, f'{keys[0]} msgstr ""'))] if keys else []
            end = block.start() + len(block[0].rstrip())
            key = found[0].key if found else ""
            nodes.append(Node(key, block.start(), end, block[0].strip(), role="retired"))
        return whole(source.text, sorted(nodes, key=lambda node: node.start))

    def prepared(self, source: str, target: str | None) -> tuple[str, str | None]:
        source = _OBSOLETE.sub("", source).rstrip() + "\n" if "#~" in source else source
        entries = [*po.entries(Source(self.source, source))]
        if self.is_one_file and not any(has_han(entry.key) for entry in entries):
            raise self.holds_one_language()
        forms = _FORMS.search(target or source)
        edits = [
            e for entry in entries for e in self._prepared(entry, int(forms[1]) if forms else 1)
        ]
        return edited(source, edits), target

    def _prepared(self, entry: po.Entry, forms: int) -> list[Edit]:
        text = entry.source.text
        if not entry.key:
            return self._header(entry)
        keywords = [name for name in entry.strings if name.startswith("msgstr")]
        written = [text[slice(*entry.strings[name])] for name in keywords]
        is_translated = has_han("".join(written)) and not self.is_one_file
        if not is_translated and (self.is_one_file or has_han(entry.piece("msgid").text)):
            originals = [name for name in _ORIGINALS if name in entry.strings]
            written = [text[slice(*entry.strings[name])] for name in originals][-forms:]
        names = ["msgstr"]
        if "msgid_plural" in entry.strings:
            names = [f"msgstr[{number}]" for number in range(max(forms, 1))]
        written += written[-1:] * len(names)
        new = "\n".join(name + each for name, each in zip(names, written, strict=False))
        edits = [(_translation_start(entry), entry.end, new)]
        # What its translators said of the source's wording does not hold for the target's.
        for start, end in entry.comments:
            if _TRANSLATORS.match(text, start) or text.startswith("#|", start):
                edits.append((start, end + 1, ""))
        has_text = any(each.replace('"', "").strip() for each in written)
        is_fuzzy = self.settings.update.marks or (entry.is_fuzzy and not self.is_one_file)
        return edits + _flagged(entry, "\n", is_fuzzy=has_text and is_fuzzy)

    def _header(self, entry: po.Entry) -> list[Edit]:
        """A template's header has blanks that msgfmt refuses."""
        span = entry.strings["msgstr"]
        text = entry.source.text[slice(*span)].replace("charset=CHARSET", "charset=UTF-8")
        text = text.replace("Plural-Forms: nplurals=INTEGER; plural=EXPRESSION;", _ONE_FORM)
        tag = self.region.tags[0].replace("-", "_")
        text = re.sub(
            r'(?<="Language:) ?([\w-]*)', lambda m: m[0] if is_chinese(m[1]) else f" {tag}", text
        )
        return [(*span, text)]

    def filled(self, old: Node, text: str, value: Edit, new: Node, newline: str) -> str:
        own = edited(text, [value], old.start, old.end)
        (entry,) = po.entries(Source(self.target, own))
        return edited(own, _flagged(entry, newline, is_fuzzy=new.is_unreviewed))


def _node(entry: po.Entry) -> Node:
    text = entry.source.text
    strings = [entry.piece(name).text for name in entry.strings if name.startswith("msgstr")]
    comments = (text[slice(*span)] for span in entry.comments if _TRANSLATORS.match(text, span[0]))
    is_plural = "msgid_plural" in entry.strings
    # A message that gains a plural keeps its key.
    start = text.rfind("msgid_plural", 0, entry.strings["msgid_plural"][0]) if is_plural else None
    return Node(
        entry.key,
        entry.start,
        entry.end,
        "\0".join(strings) if any(strings) else "",
        strings[:1],
        (start or _translation_start(entry), entry.end),
        role="entry" if entry.key else "foreign",
        original=entry.piece("msgid_plural").text if is_plural else "",
        mark="fuzzy" * entry.is_fuzzy,
        is_unreviewed=entry.is_fuzzy,
        notes="".join(comments),
    )


def _translation_start(entry: po.Entry) -> int:
    first = min(span[0] for name, span in entry.strings.items() if name.startswith("msgstr"))
    return entry.source.text.rfind("msgstr", 0, first)


def _flagged(entry: po.Entry, newline: str, *, is_fuzzy: bool) -> list[Edit]:
    text = entry.source.text
    if is_fuzzy == entry.is_fuzzy:
        return []
    for start, end in entry.comments:
        if text.startswith("#,", start) and (is_fuzzy or "fuzzy" in text[start:end]):
            flags = [flag.strip() for flag in text[start + 2 : end].split(",")]
            flags = ["fuzzy"] * is_fuzzy + [flag for flag in flags if flag not in ("fuzzy", "")]
            if not flags:
                return [(start, text.index("\n", end) + 1, "")]
            return [(start, end, f"#, {', '.join(flags)}")]
    first = text.rfind("msg", entry.start, min(span[0] for span in entry.strings.values()))
    at = next((start for start, _ in entry.comments if text.startswith("#|", start)), first)
    return [(at, at, f"#, fuzzy{newline}")]
