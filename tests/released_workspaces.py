"""Small workspaces as a release stores them, and what that release answers from them.

Run this file at a release, in an empty folder, and keep the two files that it writes in
`tests/promises/format-N`.
"""

import json
import random
import subprocess
import sys
import tarfile
from pathlib import Path

from samples import PLANTED, SHARED, write_corpora

SIDES = "--cn cn.txt --tw tw.txt --dictionary dictionary.txt"
JOBS = [
    "abbreviations segmented.txt --segmented --dictionary dictionary.txt --out mined",
    f"mine {SIDES} --out mined",
    f"align {SIDES} --cn-terms cn_terms.txt --tw-terms tw_terms.txt --model em --out aligned",
]
QUESTIONS = [
    "explain mined 激光",
    "explain aligned 软件 軟體",
    "search mined 滑鼠",
    "search aligned 网络 --left 学校",
    "segment mined --text 學校計程車和马铃薯",
    "segment aligned --text 医生购买鼠标",
    "expand mined 考上台大校長",
    "course aligned 激光 雷射",
]
EXPORTS = [
    "pairs.csv",
    "synonyms.txt",
    "abbreviation-synonyms.txt",
    "jieba.txt",
    "opencc/cn2tw.txt",
]
TOPICS = [
    ("台灣 大學", "台大", "考上 就讀 任教 報考 錄取", "校長 教授 學生 校園 校友"),
    ("中央 銀行", "央行", "詢問 質疑 敦促 批評 呼籲", "升息 降息 總裁 干預 理事"),
    ("香港", "港", "抵達 離開 前往 旅居 返回", "居民 警方 市民 碼頭 樓價"),
]


def _segmented_lines():
    draw = random.Random(0)
    for full, short, before, after in TOPICS * 3:
        for line in range(60):
            term = short if line % 10 == 0 else full
            words = draw.choice(before.split()), term, draw.choice(after.split())
            yield " ".join([*draw.choices(SHARED, k=3), *words, *draw.choices(SHARED, k=3)])


def _ciqiao(command):
    done = subprocess.run([sys.executable, "-m", "ciqiao", *command.split()], capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode()


if __name__ == "__main__":
    write_corpora(Path(), lines=400)
    words = [*SHARED, *PLANTED, *list(PLANTED.values())[2:]]
    Path("dictionary.txt").write_text("".join(f"{word} 100\n" for word in words), "utf-8")
    Path("segmented.txt").write_text("\n".join(_segmented_lines()), "utf-8")
    for job in JOBS:
        _ciqiao(job)
    with tarfile.open("workspaces.tar.xz", "w:xz") as archive:
        archive.add("mined")
        archive.add("aligned")
    answers = {question: _ciqiao(question) for question in QUESTIONS}
    _ciqiao("export mined --all")
    exports = {name: Path("mined/exports", name).read_text("utf-8") for name in EXPORTS}
    recorded = {"answers": answers, "exports": exports}
    Path("answers.json").write_text(json.dumps(recorded, ensure_ascii=False, indent=1), "utf-8")
