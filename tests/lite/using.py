"""What a user of ciqiao-lite does, in the current folder. It prints what came of each thing.

Arguments name libraries to do without.
"""

import io
import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

sys.modules.update(dict.fromkeys(sys.argv[1:]))

import ciqiao  # noqa: E402
from ciqiao import cli  # noqa: E402

COMMANDS = [
    "convert source --to tw --out converted --changes changes.csv",
    "convert format-1.model source/gbk.txt --to tw --known known.tsv",
    "update messages.json converted/updated.json --to tw",
    "check source --for tw --format json",
    "check source/a.md --for tw",
    "--help",
]
HEAVY_COMMANDS = [
    "mine --cn source --tw converted --out work",
    "words source --out work",
    "convert workspace source/gbk.txt --to tw",
    "explain workspace 软件",
    "serve",
    "lsp",
]
HEAVY_CALLS = [
    lambda: ciqiao.mine_pairs(cn=["source"], tw=["converted"], out="work"),
    lambda: ciqiao.load_converter("workspace"),
]


def outcome(command):
    sys.argv[1:] = command.split()
    output = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    try:
        with redirect_stdout(output), redirect_stderr(output):
            cli.main()
    except SystemExit as ending:
        return ending.code or 0, output.buffer.getvalue().decode("utf-8", "replace")


def refusal(call):
    try:
        call()
    except ciqiao.CiqiaoError as error:
        return 2, str(error)


if __name__ == "__main__":
    results = {command: outcome(command) for command in COMMANDS}
    results["library"] = ciqiao.load_converter().convert("这个软件的网络连接很慢。")
    refusals = []
    if Path("workspace").exists():
        refusals = [*map(outcome, HEAVY_COMMANDS), *map(refusal, HEAVY_CALLS)]
    print(json.dumps([results, refusals]))
