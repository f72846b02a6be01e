"""XML of no known kind. A file that is not well-formed, such as a dump, is read as HTML is."""

import re
from collections import defaultdict
from collections.abc import Iterator

from ciqiao.errors import InputError
from ciqiao.formats import html, xml
from ciqiao.formats.html import names
from ciqiao.formats.html.attributes import Scope
from ciqiao.formats.html.page import Page
from ciqiao.formats.html.proof import is_well_formed
from ciqiao.formats.html.reading import read_cdata
from ciqiao.formats.languages import is_chinese, is_other_han, language_of
from ciqiao.formats.pieces import Found, Reason, Source, Tag, has_han
from ciqiao.formats.xml import Element, Text

# Beside HTML's names, those of DocBook, DITA and Mallard.
_CODE = names.CODE | names.names(
    "codeblock codeph command computeroutput filename filepath literal programlisting screen "
    "synopsis systemoutput userinput"
)
_INLINE = names.INLINE | names.names(
    "codeph command emphasis filename filepath gui guibutton guilabel guimenu guimenuitem keyword "
    "link literal ph phrase quote term uicontrol ulink xref"
)
_PHRASES = names.names("span phrase ph quote q foreignphrase")
_NAMES = names.names("id key guid")
_SURE_PROGRAM = re.compile(r"[{};=]|\w\(")
_LANGUAGE_NAMES = ("lang", "language", "locale", "culture")
_IS_TAG = re.compile(r"[A-Za-z]{2,3}(?:[-_][A-Za-z]{2,4}){0,2}").fullmatch
_ATTRIBUTE_NAME = re.compile(r"[\s:]([\w.-]++)\s*+=")


def scan(source: Source) -> Iterator[Found]:
    # A corpus comes in sections, which are not well-formed either.
    if source.for_corpus:
        return html.scan(source)
    try:
        root = xml.tree(source)
    except InputError:
        return html.scan(source)
    reader = _Reader(source)
    reader.read(root, reader.tagged(root, covers_page=True))
    reader.page.end_line()
    return iter([*reader.tags, *reader.page.taken(), *xml.comments(source)])


def skeleton(source: Source) -> Iterator[object]:
    if not is_well_formed(source):
        return html.skeleton(source)
    shown = filter(names.SHOWN_NAME.search, set(_ATTRIBUTE_NAME.findall(source.text)))
    tags = (*_LANGUAGE_NAMES, *(f"{name}/*" for name in _LANGUAGE_NAMES))
    return xml.skeleton(source, None, {*shown, *tags})


class _Reader:
    def __init__(self, source: Source) -> None:
        self.page, self.tags = Page(source), list[Tag]()
        self._source = source
        self._inline: set[Element] = set()

    def read(self, element: Element, language: str | None, *, is_default: bool = False) -> None:
        page, is_inline = self.page, element in self._inline
        scope = self._scope(element, language, is_default)
        page.enter(scope, is_inline=is_inline)
        if self._has_attributes(element):
            for name, piece in element.attributes():
                if names.SHOWN_NAME.search(name) and not piece.text.startswith(("@", "?")):
                    page.add_aside(piece)
        languages, defaults = self._of_children(element)
        # Outside a sentence, <keyword/><keyword/> are no parts of one word.
        texts = (child for child in element.content if isinstance(child, Text))
        if any(not self._source.text[text.start : text.end].isspace() for text in texts):
            self._inline.update(one for one in element.children() if one.name in _INLINE)
        for child in element.content:
            if not isinstance(child, Text):
                self.read(child, languages.get(child), is_default=child in defaults)
            elif child.is_cdata:
                read_cdata(page, child.start, child.end)
            else:
                page.add_text(child.start, child.end)
        page.leave(is_inline=is_inline)

    def _has_attributes(self, element: Element) -> bool:
        return self._source.text.find("=", element.start, element.inside) >= 0

    def _scope(self, element: Element, language: str | None, is_default: bool) -> Scope:
        outer, name = self.page.scope, element.name
        is_code = name in _CODE or (
            name in names.PROGRAMS and bool(_SURE_PROGRAM.search(element.piece().text))
        )
        is_marked = outer.is_marked
        if self._has_attributes(element):
            said = element.get("translate") or element.get("translatable")
            is_marked = said in ("no", "false") if said else is_marked
        reason: Reason | None = "code" if is_code else "a key" if name in _NAMES else outer.reason
        reason = "a source string" if is_default else reason
        return Scope("", language or outer.language, reason, is_marked)

    def tagged(self, element: Element, *, covers_page: bool = False) -> str | None:
        """The language that an element says it is in, if that matters for Han text."""
        if not self._has_attributes(element):
            return None
        codes = ("code", "id", "name") if element.name in _LANGUAGE_NAMES else ()
        for tag in element.tags(*_LANGUAGE_NAMES, *codes):
            if _IS_TAG(tag.text) and (is_chinese(tag.text) or is_other_han(tag.text)):
                self.tags.append(tag._replace(covers_page=covers_page))
                return tag.text
        return None

    def _of_children(self, parent: Element) -> tuple[dict[Element, str], set[Element]]:
        """Their languages, and those that say none but are the original of their siblings."""
        if not (children := parent.children()):
            return {}, set()
        languages = {child: tag for child in children if (tag := self.tagged(child))}
        groups: dict[str, list[Element]] = defaultdict(list)
        for child in children:
            groups[child.name].append(child)
        named = [one for one in children if _IS_TAG(one.name) and language_of(one.name)]
        if len(named) > 1 and any(one.name.lower().startswith("zh") for one in named):
            languages |= {child: child.name for child in named}
            groups[""] = named
        elif parent.name == "channel":
            self.tags += (Tag(one.piece()) for one in groups["language"])
        defaults: set[Element] = set()
        for group in groups.values() if languages else ():
            chinese = {language_of(languages[e]) for e in group if is_chinese(languages.get(e))}
            bare = [e for e in group if e not in languages and has_han(e.piece().text)]
            if chinese and len(chinese) + (len(bare) == 1) > 1 and group[0].name not in _PHRASES:
                self.tags.append(Tag(self._source.piece(0, 0), is_parallel=True))
                defaults.update(bare if len(bare) == 1 else ())
        return languages, defaults
