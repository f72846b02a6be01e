"""Two small made-up corpora with planted pairs. No line of one translates a line of the other."""

import random
from typing import NamedTuple

from ciqiao.text.script import converter

PLANTED = {
    "激光": "雷射",
    "软件": "軟體",
    "出租车": "計程車",
    "鼠标": "滑鼠",
    "内存": "記憶體",
    "网络": "網路",
    "悉尼": "雪梨",
    "土豆": "馬鈴薯",
    "导弹": "飛彈",
    "短信": "簡訊",
}
SHARED = """
学校 老师 学生 医院 医生 城市 农村 公司 工厂 商店 银行 政府 警察 记者 报纸 电视 电影 音乐 历史 科学
天气 河流 海洋 森林 动物 植物 花园 道路 桥梁 车站 机场 房间 厨房 窗户 桌子 衣服 水果 蔬菜 牛奶 咖啡
朋友 家庭 孩子 母亲 父亲 邻居 客人 工人 农民 律师 发现 研究 讨论 决定 准备 完成 开始 结束 帮助 保护
购买 出售 修理 制造 检查 介绍 参观 邀请 等待 寻找 喜欢 担心 相信 希望 忘记 学习 休息 旅行 比赛 表演
重要 简单 困难 安全 危险 美丽 干净 安静 热闹 便宜 昂贵 普通 特别 古老 年轻 快乐 严重 清楚 正确 丰富
早晨 夜晚 春天 夏天 秋天 冬天 问题 方法 结果 原因 机会 经验 故事 消息 意见 计算 价格 速度 温度 颜色
""".split()  # noqa: SIM905


class Corpora(NamedTuple):
    cn: str
    tw: str
    cn_terms: str
    tw_terms: str
    gold: str


def planted_lines(side, count=3000, seed=0):
    """Each meaning has neighbours of its own, the same on both sides."""
    meanings = random.Random(seed)
    words = [*PLANTED, *SHARED]
    neighbours = {word: [meanings.sample(words, 4) for _ in range(2)] for word in words}
    to_traditional = converter("s2tw").convert
    spelling = {w: w if side == "cn" else PLANTED.get(w) or to_traditional(w) for w in words}
    draw = random.Random(f"{side}{seed}")

    def clause():
        word = draw.choice(words)
        left, right = (draw.choice(own) for own in neighbours[word])
        chosen = [
            draw.choice(neighbours[left][0]),
            left,
            word,
            right,
            draw.choice(neighbours[right][1]),
        ]
        return "".join(spelling[each] for each in chosen)

    return [f"{clause()}，{clause()}。" for _ in range(count)]


def write_dictionary(folder):
    """The corpora's words, for `text.dictionary`. A small job with jieba's takes twice as long."""
    file = folder / "dictionary.txt"
    file.write_text("\n".join([*PLANTED, *PLANTED.values(), "鐳射", *SHARED]), "utf-8")
    return str(file)


def write_corpora(folder, lines=1000):
    """Write both sides, their term lists and the planted pairs. Gives the paths as text."""
    contents = {
        "cn.txt": planted_lines("cn", lines),
        "tw.txt": planted_lines("tw", lines),
        "cn_terms.txt": sorted(PLANTED),
        "tw_terms.txt": sorted(PLANTED.values()),
        "gold.tsv": ["cn\ttw", *(f"{cn}\t{tw}" for cn, tw in PLANTED.items())],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in contents.items():
        (folder / name).write_text("".join(f"{row}\n" for row in rows), "utf-8")
    return Corpora(*(str(folder / name) for name in contents))
