import random

import pytest

from ciqiao.abbreviations.mining.corpus import CutText
from ciqiao.text.codes import encode

# Each topic: its full form, the abbreviation, and the words that stand before and after either.
FILLER = [
    "，",
    "。",
    "今天",
    "昨天",
    "已經",
    "可能",
    "我們",
    "消息",
    "此外",
    "然而",
    "據說",
    "2021",
]
TOPICS = [
    ("香港", "港", "抵達 離開 前往 旅居 返回 造訪", "居民 警方 特首 市民 碼頭 樓價"),
    ("股票", "股", "買進 賣出 持有 認購 拋售 發行", "上漲 下跌 停牌 分紅 走高 成交"),
    ("台灣 大學", "台大", "考上 就讀 任教 報考 錄取 保送", "校長 教授 學生 校園 校友 宿舍"),
    ("台灣 大聯盟", "台大", "加盟 轉戰 效力 挑戰 退出 稱霸", "球員 球季 投手 冠軍 教練 開打"),
    ("中央 銀行", "央行", "詢問 質疑 敦促 批評 呼籲 要求", "升息 降息 總裁 干預 理事 匯率"),
    # Mere coincidences of spelling: the two sides share no contexts.
    ("發動 汽車 展覽", None, "參觀 舉辦 籌備", "開幕 落幕 門票"),
    ("發展", None, "經濟 社會 永續", "迅速 停滯 前景"),
    ("港口", None, "擴建 封鎖 疏浚", "貨運 吞吐 淤積"),
]


@pytest.fixture(scope="session")
def planted_lines():
    """Segmented Traditional text, topic by topic, in which the abbreviations are known."""
    draw = random.Random(0)
    lines = []
    for _ in range(3):
        for full, short, before, after in TOPICS:
            for line in range(60):
                term = short if short and line % 10 == 0 else full
                around = draw.choice(before.split()), draw.choice(after.split())
                filler = [" ".join(draw.choices(FILLER, k=draw.randrange(2, 6))) for _ in around]
                lines.append(" ".join([filler[0], around[0], term, around[1], filler[1]]))
    return lines


@pytest.fixture(scope="session")
def corpus_of():
    return lambda lines: CutText.of_segmented(encode("\n".join(lines) + "\n"))
