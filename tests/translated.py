"""Made-up strings that translate each other, with planted pairs."""

import random

from samples import PLANTED, SHARED

from ciqiao.text.script import converter

# The dictionary cuts some of these into pieces.
TERMS = PLANTED | {
    "文件夹": "資料夾",
    "默认值": "預設值",
    "服务器": "伺服器",
    "登录": "登入",
    "保存": "儲存",
    "代码": "程式碼",
}
traditional = converter("s2tw").convert


def translated(count, seed=0):
    """Strings of four to seven words, one of them a planted term."""
    draw, strings = random.Random(seed), []
    for number in range(count):
        words = draw.sample(SHARED, draw.randint(3, 6))
        words.insert(draw.randrange(len(words) + 1), list(TERMS)[number % len(TERMS)])
        strings.append(("".join(words), "".join(TERMS.get(w) or traditional(w) for w in words)))
    return strings


def table(strings):
    rows = (f"k{number}\t{cn}\t{tw}\n" for number, (cn, tw) in enumerate(strings))
    return "key\tzh-CN\tzh-TW\n" + "".join(rows)
