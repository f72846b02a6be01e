"""Build the built-in model and fit its scorer: `python -m ciqiao.training MANIFEST FOLDER`."""

import argparse
import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

from ciqiao.convert import builtin
from ciqiao.convert.language_file import language_bytes
from ciqiao.convert.model_file import model_bytes
from ciqiao.errors import CiqiaoError
from ciqiao.regions import REGIONS
from ciqiao.runtime.disk import write_file
from ciqiao.training.builtin import build_language, build_words, mined_layers
from ciqiao.training.fitting import fitted
from ciqiao.training.held_out import every_trial
from ciqiao.training.manifest import Manifest


def build(manifest: Manifest, *, language: bool) -> None:
    manifest.check()
    for corpus in manifest.entries["comparable"]:
        if not (manifest.work / corpus["name"] / "pairs.tsv").exists():
            sides = [
                f"--{name}={manifest.folder / corpus[name]}" for name in REGIONS if name in corpus
            ]
            command = [
                sys.executable,
                "-m",
                "ciqiao",
                "mine",
                *sides,
                f"--out={manifest.work / corpus['name']}",
            ]
            subprocess.run(command, check=True)
    if language:
        write_file(builtin.FOLDER / builtin.LANGUAGE, [language_bytes(build_language(manifest))])
    mined = mined_layers(manifest, builtin.language())
    words = build_words(manifest, builtin.language(), mined)
    write_file(builtin.FOLDER / builtin.WORDS, [model_bytes(words)])
    scorer = fitted(list(every_trial(manifest, mined)), builtin.scorer())
    write_file(
        builtin.FOLDER / builtin.SCORER, [json.dumps(asdict(scorer), indent=1).encode(), b"\n"]
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("manifest", type=Path)
    parser.add_argument("folder", type=Path, help="where the manifest's sources are")
    parser.add_argument(
        "--work", type=Path, default=Path("build/builtin"), help="for the workspaces"
    )
    parser.add_argument(
        "--words-only", action="store_true", help="keep the lexicon and the characters"
    )
    arguments = parser.parse_args()
    try:
        build(
            Manifest(arguments.manifest, arguments.folder, arguments.work),
            language=not arguments.words_only,
        )
    except CiqiaoError as error:
        parser.exit(2, f"{error}\n")
