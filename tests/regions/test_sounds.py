"""Hong Kong spells foreign names by their Cantonese sound."""

import numpy as np
import pytest
from pypinyin import Style, lazy_pinyin

from ciqiao.align.spelling.compare import compare_spellings, spelling_keys
from ciqiao.align.spelling.sound import pronounce


def sound(mainland, other, speech):
    pair = np.array([0]), np.array([1])
    return compare_spellings([mainland, other], *pair, ["Mandarin", speech])["same_sound"].item()


def test_a_closing_consonant_can_stand_for_a_syllable():
    assert pronounce("碧咸", "Cantonese") == [("b", "i"), ("h", "an")]
    spoken = pronounce("碧咸", "Cantonese", closings=True)
    assert [initial for initial, _ in spoken] == ["b", "k", "h", "m"]
    assert [initial for initial, _ in pronounce("贝克汉姆", "Mandarin")] == ["b", "k", "h", "m"]


@pytest.mark.parametrize("names", [("贝克汉姆", "碧咸"), ("福克斯", "霍士"), ("杰克逊", "积逊")])
def test_a_name_sounds_closer_in_cantonese(names):
    assert sound(*names, "Cantonese") > max(sound(*names, "Mandarin"), 0.6)
    assert sound(names[0], "列根", "Cantonese") < 0.4


def test_a_name_taken_over_from_mandarin_loses_nothing():
    assert sound("叶伦", "耶伦", "Cantonese") == sound("叶伦", "耶伦", "Mandarin") == 1


def test_cantonese_consonants_bring_a_name_to_the_shortlist():
    def shared(speech):
        keys = spelling_keys(["贝克汉姆", "碧咸", "电脑"], ["Mandarin", speech, speech])
        return (keys @ keys.T)[0, 1]

    assert shared("Cantonese") > shared("Mandarin") == 0


def test_a_character_with_no_cantonese_reading_keeps_its_own_sound():
    assert pronounce("u𠮷", "Cantonese", closings=True) == pronounce("u𠮷", "Mandarin")


def test_mandarin_readings_are_those_of_pypinyin():
    characters = [*map(chr, range(0x4E00, 0x9FA6, 7)), *"女略嗯哟"]
    for character, spoken in zip(characters, pronounce(characters, "Mandarin"), strict=True):
        (whole,) = lazy_pinyin(character)
        (initial,) = lazy_pinyin(character, style=Style.INITIALS, strict=False)
        assert spoken == (("l", "e") if whole == "er" else (initial or "-", whole[len(initial) :]))
