"""Where a path ends and a sentence begins. Chinese has no spaces to part them."""

import re

from ciqiao.text.script import HAN

# Words that join a sentence, and seldom stand in the name of a file.
_JOINING = "(?<!我)的|[为為到在于於从從至把或和与與及是了请請]|可以|使用|支持|支援"
# Chinese counts as part of an address only where a step of it begins, or as a short end of one:
# /wiki/软件, ?q=软件 and /v2软件/, but not example.com下载.
STEPS = (
    rf"(?:[!#-&*-;=?-Z\\_a-z~]|(?<=[/\\=#_+-]){HAN}++"
    rf"|(?:(?!{_JOINING}){HAN}){{1,8}}+(?=[/\\]|\.[A-Za-z])"
    # Application Support/
    r"|(?<=[a-z]) (?=[A-Z][a-z]++(?: [A-Z][a-z]++)?/))"
)
# A space is within a folder's name if a backslash follows: Program Files (x86)\
WINDOWS_STEPS = (
    rf"(?:{STEPS}|(?:[ (][A-Za-z0-9 ()._-]{{1,40}}+| (?:(?!{_JOINING})\w){{1,8}}+)"
    r"(?=\\(?![nrt](?![a-z]))))"
)

_LATIN_STEP = re.compile(r"[A-Za-z0-9_.-]+\Z")
_HAN_STEP = re.compile(rf"{HAN}+\Z")
_LEADING = re.compile(
    rf".*(?:{_JOINING}|打[开開]|[参參详詳][见見阅閱考]|查看|[编編][辑輯]|修改|[运運执執]行)(?=..)"
)
_VERBS = (
    "[启啟禁停]用|[导導汇匯输輸][入出]|上[传傳]|下[载載]|打[开開]|[开開][启啟]|[关關][闭閉]|保存|[储儲]存"
    "|[读讀]取|[写寫]入|添加|新增|[删刪移]除|[显顯]示|[隐隱]藏|安[装裝]|[卸加][载載]|[复複][制製]|粘贴|[贴貼]上"
    "|[压壓][缩縮]|解[压壓]|加密|解密|[创創新]建|建立|[编編][辑輯]|修改|更新|[备備]份|恢[复復]|[还還]原"
)
_EITHER_OR = re.compile(rf"(?:{_VERBS})/(?:{_VERBS})")
_SENTENCE_END = re.compile(
    # 导出为.csv, 的网络库Socket.io, 浏览器/Node.js
    rf"(?:(?:{_JOINING}|成)|(?:{_JOINING})[^/]*[A-Za-z]{{2}}|[A-Z][a-z]+(?=\.(?:js|io)\Z))\.\w+\Z"
)
_HAN_THEN_NAME = re.compile(rf"{HAN}[A-Za-z][a-z]{{2,}}[\w-]*\.\w+\Z")
_FILE_NAME = re.compile(
    r"[^\s，。：:、“”「」]{1,200}\.(?:png|jpe?g|gif|svg|webp|ico|mp[34]|wav|ogg|pdf|docx?|xlsx?|pptx?|zip"
    r"|md|html?|json|ya?ml|csv|txt|ttf|otf|woff2?)",
    re.IGNORECASE,
)


def relative_path_start(text: str, slash: int, end: int) -> int | None:
    """Where a path such as 文档/软件.md starts, or None if the slash means "or" in a sentence."""
    before, rest = text[max(slash - 40, 0) : slash], text[slash:end]
    latin, han = _LATIN_STEP.search(before), _HAN_STEP.search(before)
    is_folder = bool(latin and latin[0].islower()) or rest.count(rest[0]) > 1
    if _EITHER_OR.match(before[-2:] + rest):
        return None
    if (latin or han) and _SENTENCE_END.search(rest) and not (is_folder and rest.isascii()):
        return None
    if (latin or han) and not is_folder and _HAN_THEN_NAME.search(rest):
        return None
    if han and len(han[0]) > 4 and (leading := _LEADING.match(han[0])):
        return slash - len(han[0]) + leading.end()
    return slash - len(step[0]) if (step := latin or han) else slash


def is_file_name(value: str) -> bool:
    """Whether a whole value of a record, such as 图标.png, names a file."""
    return "." in value[-6:] and bool(_FILE_NAME.fullmatch(value)) and not _is_sentence(value)


def _is_sentence(value: str) -> bool:
    return bool(re.search(rf"{_JOINING}|{_VERBS}", value.rpartition(".")[0]))
