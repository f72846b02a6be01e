"""Project Fluent's messages and terms, with their attributes and variants."""

from collections.abc import Iterator

from fluent.syntax import FluentParser, ast

from ciqiao.formats import limits
from ciqiao.formats.escapes import refusing
from ciqiao.formats.pieces import Found, Piece, Run, Source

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
            for pattern in filter(None, [entry.value, *(one.value for one in attributes)]):
                yield from _pieces(source, pattern)


def _pieces(source: Source, pattern: ast.Pattern) -> Iterator[Piece]:
    runs = [
        source.run(*_span(element))
        if isinstance(element, ast.TextElement)
        else Run(" ", *_span(element), fixed=True)
        for element in pattern.elements
    ]
    yield Piece(source, runs, escape=_escape)
    for element in pattern.elements:
        expression: ast.SyntaxNode = element
        while isinstance(expression, ast.Placeable):
            expression = expression.expression
        if isinstance(expression, ast.SelectExpression):
            for variant in expression.variants:
                yield from _pieces(source, variant.value)


def _span(node: ast.SyntaxNode) -> tuple[int, int]:
    assert node.span
    return node.span.start, node.span.end
