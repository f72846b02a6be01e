"""Random histories of releases and people's edits, against a model of the three rules."""

import os
import random
from itertools import count
from pathlib import Path

import pytest
from update.catalogues import CATALOGUES, PAGES

from ciqiao.formats.revisions import Revision
from ciqiao.localise.project import Translation
from ciqiao.localise.update.changes import changes_in
from ciqiao.localise.update.job import Job
from ciqiao.settings import Settings

SEEDS = range(int(os.environ.get("CIQIAO_TEST_HISTORIES", "3")))
RELEASES = 7
RESPELLED = str.maketrans("软", "軟")


class Respeller:
    def revisions(self, pieces):
        return [Revision(piece.text.translate(RESPELLED)) for piece in pieces]


class History:
    def __init__(self, form, seed):
        self.form, self.random, self.numbers = form, random.Random(seed), count(1)
        self.source, self.target = Path(f"cn{form.suffix}"), Path(f"tw{form.suffix}")
        self.is_text = form.suffix != ".xlsx"
        self.newline = self.random.choice(["\n", "\r\n"])
        for path in (self.source, self.target, Path("ciqiao.lock")):
            path.unlink(missing_ok=True)

    def text(self, first="软", number=None):
        words = "".join(chr(self.random.randrange(0x4E10, 0x6000)) for _ in range(12))
        return f"{first}{words}，&{number or next(self.numbers)}。"

    def write(self, path, entries, region):
        data = self.form.write(entries, region)
        if self.is_text:
            data = data.replace("\r\n", "\n").replace("\n", self.newline).encode()
        path.write_bytes(data)

    def read(self):
        data = self.target.read_bytes()
        return self.form.read(data.decode().replace("\r\n", "\n") if self.is_text else data)

    def edit(self, old, new):
        """In the file as it is, whichever way it spells the text."""
        data = self.target.read_bytes()
        if not self.is_text:
            entries = {k: v.replace(old[:13], new[:13]) for k, v in self.read().items()}
            data = self.form.write(entries, "tw")
        for spell in (str.encode, lambda text: text.encode("unicode_escape")):
            data = data.replace(spell(old[:13]), spell(new[:13]))
        assert data != self.target.read_bytes()
        self.target.write_bytes(data)
        return new[:13] + old[13:]

    def update(self):
        """What is listed for review. A second run must change nothing."""
        reviews = self._run()
        files = self.target.read_bytes(), Path("ciqiao.lock").read_bytes()
        assert self._run() == reviews
        assert (self.target.read_bytes(), Path("ciqiao.lock").read_bytes()) == files
        if self.is_text:
            assert files[0].count(b"\r") == files[0].count(b"\n") * (self.newline != "\n")
        return reviews

    def _run(self):
        job = Job([Translation("tw", self.source, self.target)], Settings(), lambda *_: Respeller())
        changes = [change for file in job.run() for change in changes_in(file)]
        assert not job.errors, job.errors
        return [change.name for change in changes if change.kind == "review"]


@pytest.mark.parametrize("name", CATALOGUES)
def test_a_catalogue_follows_its_source_around_peoples_entries(name):
    for seed in SEEDS:
        history = History(CATALOGUES[name], seed)
        choose, chance = history.random.choice, history.random.random

        def new_key(history=history, choose=choose):
            return f"{choose(['menu', 'help', 'form'])}.k{next(history.numbers)}"

        source = dict(sorted((new_key(), history.text()) for _ in range(8)))
        people = {key: history.text("人") for key in source if chance() < 0.5 and seed}
        if people:
            empty = {key: "" for key in source if chance() < 0.3 and history.form.has_empty}
            history.write(history.target, dict(sorted((empty | people).items())), "tw")
        doubtful = set()
        for _ in range(RELEASES):
            history.write(history.source, source, "cn")
            reviews = history.update()
            found = history.read()
            filled = {key: text.translate(RESPELLED) for key, text in source.items()}
            assert found == filled | people, seed
            assert len(reviews) == len(doubtful), (seed, reviews, doubtful)
            for key in found:
                if chance() < 0.15:
                    people[key] = history.edit(found[key], history.text("人"))
                    doubtful -= {key} if key in source else set()
            for key in list(source)[1:]:
                if chance() < 0.25:
                    source[key] = history.text() if chance() < 0.5 else None
                    doubtful |= {key} & people.keys()
            source |= {new_key(): history.text() for _ in range(choose([0, 1, 3]))}
            source = dict(sorted(each for each in source.items() if each[1]))


@pytest.mark.parametrize("name", PAGES)
def test_a_page_follows_its_source_around_peoples_paragraphs(name):
    for seed in SEEDS:
        history = History(PAGES[name], seed)
        chance, place = history.random.random, history.random.randrange

        def reworded(text, first, place=place):
            """It stays like itself."""
            return first + chr(0x6100 + place(999)) + text[2:]

        source = [history.text() for _ in range(8)]
        # By the number in each text, which names it for the model.
        people = {text[14:]: reworded(text, "人") for text in source if chance() < 0.5 and seed}
        if people:
            history.write(history.target, list(people.values()), "tw")
        for _ in range(RELEASES):
            history.write(history.source, source, "cn")
            reviews = history.update()
            found = history.read()
            assert set(people.values()) <= set(found), seed
            # A new paragraph in the place of a person's counts as that one's new source.
            wanted = [people.get(text[14:], text.translate(RESPELLED)) for text in source]
            orphans = set(people.values()) - set(wanted)
            assert all(any(text in name for name in reviews) for text in orphans), seed
            kept = [text for text in found if text not in orphans]
            assert kept == [text for text in wanted if text in kept], seed
            assert len(wanted) - len(kept) <= len(orphans), seed
            for text in kept:
                if chance() < 0.15:
                    people[text[14:]] = history.edit(text, reworded(text, "人"))
            source = [reworded(text, "软") if chance() < 0.15 else text for text in source]
            source = source[:1] + [text for text in source[1:] if chance() > 0.12]
            for _ in range(place(3)):
                source.insert(place(len(source) + 1), history.text())
