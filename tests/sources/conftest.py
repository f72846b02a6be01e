import pytest

from ciqiao.settings.read import ReadSettings
from ciqiao.sources.corpus import read_lines


@pytest.fixture(scope="session")
def numbered():
    """A corpus file's (line, text) rows."""

    def read(path, **settings):
        return [row for batch in read_lines(path, ReadSettings(**settings)) for row in batch.rows()]

    return read


@pytest.fixture(scope="session")
def texts(numbered):
    return lambda path, **settings: [text for _, text in numbered(path, **settings)]
