"""The demo's paragraph: beside OpenCC's version, and again with what was mined."""

from pathlib import Path
from typing import TYPE_CHECKING

from ciqiao.cli.output import show

if TYPE_CHECKING:
    from ciqiao.settings import Settings

PARAGRAPH = (
    "用户登录后，可以在设置中禁用评论，或重置文件权限。"
    "国内存在少数组织侵权，我们将依照法律程序向法院提起诉讼。"
)


def show_builtin(settings: "Settings") -> None:
    from ciqiao.loading import load_converter
    from ciqiao.text.script import converter

    show("1. Out of the box: ciqiao convert FILE --to tw")
    show(f"Mainland text  {PARAGRAPH}")
    show(f"OpenCC s2twp   {converter('s2twp').convert(PARAGRAPH)}")
    show(f"ciqiao         {load_converter(settings=settings).convert(PARAGRAPH, 'tw')}")
    show()
    show("2. Add translations, here those of four programs: ciqiao mine --cn SRC --tw SRC")


def show_mined(out: Path, settings: "Settings") -> None:
    from ciqiao.cli.texts import opened_converter

    converted = opened_converter(out, settings).convert(PARAGRAPH)
    show()
    show(f"3. Convert with them: ciqiao convert {out} FILE --to tw")
    show(f"ciqiao         {converted}")
