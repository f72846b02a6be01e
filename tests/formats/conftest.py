import pytest

from ciqiao.regions import REGIONS
from ciqiao.settings.read import ReadSettings
from ciqiao.sources.corpus import read_lines


@pytest.fixture(scope="session")
def side():
    """The lines that a file gives as one region's corpus."""

    def read(path, region=None, **settings):
        batches = read_lines(path, ReadSettings(**settings), REGIONS.get(region))
        return [text for batch in batches for text in batch["text"]]

    return read
