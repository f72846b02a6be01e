"""Project Fluent's messages and terms, with their attributes and variants."""

from collections.abc import Iterator

from fluent.syntax import FluentParser, ast

from ciqiao.formats import limits
from ciqiao.formats.escapes import refusing
from ciqiao.formats.pieces import Found, Kept, Piece, Run, Source

OUTSIDE = "a comment"
_escape = refusing("{}[*")


def scan(source: Source) -> Iterator[Found]:
    try:
        entries = FluentParser().parse(source.text).body
    except RecursionError:
        raise source.error(0, f"nested more than {limits.DEEPEST_NESTING} deep") from None
    for entry in entries:
        if isinstance(entry, ast.Junk):
            problem = entry.annotations[0]
            raise source.error(_span(problem)[0], f"not valid Fluent: {problem.message}")
        if isinstance(entry, ast.Message | ast.Term):
            # A term's attributes are never shown: variants are chosen by them.
            attributes = entry.attributes if isinstance(entry, ast.Message) else []
            name = "-" * isinstance(entry, ast.Term) + entry.id.name
            patterns = [
                (name, entry.value),
                *((f"{name}.{a.id.name}", a.value) for a in attributes),
            ]
            yield Kept(source, _span(entry.id)[0], _span(entry)[1], "a placeholder")
            for key, pattern in patterns:
                for piece in _pieces(source, pattern, key) if pattern else ():
                    piece.extent = _span(entry)
                    yield piece


def _pieces(source: Source, pattern: ast.Pattern, key: str) -> Iterator[Piece]:
    runs = [
        source.run(*_span(element))
        if isinstance(element, ast.TextElement)
        else Run(" ", *_span(element), fixed=True)
        for element in pattern.elements
    ]
    yield Piece(source, runs, escape=_escape, key=key)
    for element in pattern.elements:
        expression: ast.SyntaxNode = element
        while isinstance(expression, ast.Placeable):
            expression = expression.expression
        if isinstance(expression, ast.SelectExpression):
            for variant in expression.variants:
                case = source.text[slice(*_span(variant.key))]
                yield from _pieces(source, variant.value, f"{key}[{case}]")


def skeleton(source: Source) -> Iterator[object]:
    def without_text(node: dict[str, object]) -> object:
        return "text" if node["type"] == "TextElement" else tuple(node.values())

    for entry in FluentParser(with_spans=False).parse(source.text).body:
        yield entry.to_json(without_text)


def _span(node: ast.SyntaxNode) -> tuple[int, int]:
    assert node.span
    return node.span.start, node.span.end
