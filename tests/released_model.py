"""Write a small model file for `tests/promises`: `python tests/released_model.py FILE`.

Run it once for each new format.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from convert.conftest import fill

from ciqiao.convert.model_file import model_bytes
from ciqiao.training.building import build_model

if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        with fill(Path(folder), known=[("终端", "終端機")]).store() as store:
            model = build_model(store, opencc_phrases=False, rejected=[("内存", "記憶體")])
        Path(sys.argv[1]).write_bytes(model_bytes(model))
