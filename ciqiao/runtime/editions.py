"""ciqiao-lite is the same source with fewer libraries. This is all that knows the difference."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

from ciqiao.errors import CiqiaoError


def is_lite() -> bool:
    return find_spec("duckdb") is None or find_spec("prefect") is None


@contextmanager
def naming_what_to_install() -> Iterator[None]:
    """Turn the want of a library that only the full package brings into one clear error."""
    try:
        yield
    except ModuleNotFoundError as error:
        if not is_lite():
            raise
        library = (error.name or "").partition(".")[0]
        raise CiqiaoError(
            f"this needs {library}, which ciqiao-lite leaves out. Install the full package, "
            "ciqiao: `pip install .` at the root of its repository."
        ) from None


def jieba_dictionary() -> Path:
    """jieba's dict.txt, found without importing jieba. The light package carries a copy."""
    if (copy := Path(__file__).with_name("jieba.txt")).exists():
        return copy
    spec = find_spec("jieba")
    assert spec and spec.origin
    return Path(spec.origin).with_name("dict.txt")
