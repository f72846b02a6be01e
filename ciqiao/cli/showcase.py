"""The end of the demo: a paragraph converted with what was just mined, beside OpenCC's version."""

from pathlib import Path
from typing import TYPE_CHECKING

from ciqiao.cli.output import show

if TYPE_CHECKING:
    from ciqiao.settings import Settings

PARAGRAPH = (
    "用户登录后，可以在设置中禁用评论，或重置文件权限。"
    "国内存在少数组织侵权，我们将依照法律程序向法院提起诉讼。"
)


def show_conversion(out: Path, settings: "Settings") -> None:
    from ciqiao.cli.texts import opened_converter
    from ciqiao.text.script import converter

    converted = opened_converter(out, settings).convert(PARAGRAPH)
    show()
    show(f"Mainland text  {PARAGRAPH}")
    show(f"OpenCC s2twp   {converter('s2twp').convert(PARAGRAPH)}")
    show(f"ciqiao         {converted}")
    show()
    show(f"Convert your own: ciqiao convert {out} FILE --to tw")
