"""Write a small model file for `tests/promises`: `python tests/released_model.py FILE`.

Run it once for each new format. Its dictionary is cut down, so that the file can be committed.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from convert.conftest import fill

from ciqiao.convert import spelling, vocabulary
from ciqiao.convert.building import build_model
from ciqiao.convert.model_file import model_bytes

if __name__ == "__main__":
    common = vocabulary.dictionary_words().sort("count", "word", descending=True).head(6000)
    vocabulary.dictionary_words = spelling.dictionary_words = lambda: common
    with TemporaryDirectory() as folder:
        with fill(Path(folder), known=[("终端", "終端機")]).store() as store:
            model, _ = build_model(store, opencc_phrases=False, rejected=[("内存", "記憶體")])
        Path(sys.argv[1]).write_bytes(model_bytes(model))
