"""Every setting, as the flows take them and as a TOML file spells them."""

from ciqiao.settings.abbreviations import AbbreviationsSettings
from ciqiao.settings.align import AlignSettings
from ciqiao.settings.check import CheckSettings
from ciqiao.settings.convert import ConvertSettings
from ciqiao.settings.papers import PapersSettings
from ciqiao.settings.read import ReadSettings
from ciqiao.settings.run import RunSettings
from ciqiao.settings.search import SearchSettings
from ciqiao.settings.section import Section
from ciqiao.settings.text import TextSettings
from ciqiao.settings.update import UpdateSettings
from ciqiao.settings.words import WordsSettings


class Settings(Section):
    """Every setting of a job. The defaults suit most text."""

    read: ReadSettings = ReadSettings()
    text: TextSettings = TextSettings()
    words: WordsSettings = WordsSettings()
    align: AlignSettings = AlignSettings()
    papers: PapersSettings = PapersSettings()
    abbreviations: AbbreviationsSettings = AbbreviationsSettings()
    convert: ConvertSettings = ConvertSettings()
    check: CheckSettings = CheckSettings()
    update: UpdateSettings = UpdateSettings()
    search: SearchSettings = SearchSettings()
    run: RunSettings = RunSettings()
