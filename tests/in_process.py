"""Running a command in this process, with the ending that the program would give it."""

import sys
from typing import NamedTuple

from ciqiao.errors import CiqiaoError


class Done(NamedTuple):
    code: int
    out: str
    err: str


def run_command(app, arguments, capture):
    try:
        app(arguments, prog_name="ciqiao")
    except SystemExit as end:
        code = end.code
    except CiqiaoError as error:
        print(f"ciqiao: {error}", file=sys.stderr)
        code = 2
    return Done(code, *capture.readouterr())
