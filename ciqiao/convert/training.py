"""Learning the rules of one direction from the pairs and the two sides' text.

The constants here and in `rules` were chosen on the `catalogues` part of `benchmarks.quality`.
"""

import numpy as np
import polars as pl

from ciqiao.convert.chooser import WIDTH, Chooser, Floats, learn, lessons_of
from ciqiao.convert.field import learn_field
from ciqiao.convert.reading import Ints, Reader
from ciqiao.convert.rules import REACH, Rules
from ciqiao.convert.samples import Side, draw_examples
from ciqiao.convert.transport import transport
from ciqiao.text.tokens import UNKNOWN

# Uses that every term is taken to have on each side, and that a listed pair adds to its own side.
UNSEEN_USES, LISTED_USES = 0.5, 10.0
# A pair's ease in the transport: its validity to this power, and this many times that if listed.
VALIDITY_POWER, LISTED_EASE = 3, 3.0
# A partner that is less likely than this before any context is dropped.
LEAST_CHANCE = 0.1
# A term's lean counts this much towards its line's, up to a limit, since topics lean too.
LEAN_WEIGHT, MOST_LEAN = 0.5, 2.0
# A word with a partner this likely stands for that partner as a context of other words.
STANDS_FOR = 0.6
# For learning contexts: the most uses of a term, each slot's penalty, and the least weight kept.
EXAMPLES, PENALTIES, LEAST_WEIGHT = 3000, np.array([3, 3, 3, 3, 3, 3, 3, 8], np.float32), 0.15
# Longer steps leave the weights noisy, which changes words that should stay.
PACE = 0.1


def learn_rules(
    pairs: pl.DataFrame,
    terms: list[str],
    spellings: list[str],
    reader: Reader,
    source: Side,
    target: Side,
) -> Rules:
    """`pairs` are candidates, with the numbers of their `source` and `target` terms."""
    source_rates, target_rates = _rates(pairs, source, target)
    partners, shares, validity = _senses(pairs, source_rates, target_rates)
    lean = np.log(source_rates / target_rates).astype(np.float32)
    surest = np.zeros(len(terms), np.float32)
    for side in ("source", "target"):
        np.maximum.at(surest, pairs[side].to_numpy(), pairs["validity"].to_numpy())
    stand_ins = _stand_ins(reader, terms, partners, shares * validity)
    return Rules(
        terms=terms,
        spellings=spellings,
        partners=partners,
        odds=np.log(shares, where=shares > 0, out=np.full_like(shares, -np.inf)),
        validity=validity,
        lean=lean,
        telling=LEAN_WEIGHT * surest * lean.clip(-MOST_LEAN, MOST_LEAN),
        is_known=np.zeros(len(terms), np.bool_),
        stand_ins=stand_ins,
        field=learn_field(reader, [*source.readings, *target.readings], terms),
        chooser=_learn_contexts(partners, stand_ins, target),
    )


def _senses(
    pairs: pl.DataFrame, source_rates: np.ndarray, target_rates: np.ndarray
) -> tuple[Ints, Floats, Floats]:
    """For each term: itself and its best partners, their shares of its uses, their validities."""
    size, everyone = len(source_rates), np.arange(len(source_rates))
    sources, targets, validity, regional, listed = (
        pairs[name].to_numpy() for name in ("source", "target", "validity", "regional", "listed")
    )
    ease = np.append(np.ones(size), validity**VALIDITY_POWER * LISTED_EASE**listed)
    edges = np.append(everyone, sources), np.append(everyone, targets)
    stays, flows = np.split(transport(*edges, ease, source_rates, target_rates), [size])
    # There is less need to change a plain synonym, or a word that the target often writes itself.
    own_share = target_rates[sources] / (target_rates[sources] + target_rates[targets])
    flows *= regional * np.exp(-own_share)
    totals = stays + np.bincount(sources, flows, size)

    kept = (
        pairs.with_columns(flow=flows)
        .filter(flows * validity >= LEAST_CHANCE * totals[sources])
        .sort("source", "flow", "target", descending=[False, True, False])
        .with_columns(column=1 + pl.int_range(pl.len()).over("source"))
        .filter(pl.col("column") < WIDTH)
    )
    cells = kept["source"].to_numpy(), kept["column"].to_numpy()
    partners = np.full((size, WIDTH), -1, np.int32)
    shares, valid = np.zeros((2, size, WIDTH), np.float32)
    partners[:, 0], shares[:, 0] = everyone, stays
    partners[cells], shares[cells], valid[cells] = kept["target"], kept["flow"], kept["validity"]
    return partners, shares / shares.sum(axis=1, keepdims=True), valid


def _rates(pairs: pl.DataFrame, source: Side, target: Side) -> list[np.ndarray]:
    """Each side's uses of each term, in a text as long as the shorter side's."""
    shorter, listed = min(source.size, target.size), pairs.filter("listed")
    rates = []
    for side, column in ((source, "source"), (target, "target")):
        uses = side.counts * shorter / max(side.size, 1) + UNSEEN_USES
        uses[listed[column].to_numpy()] += LISTED_USES
        rates.append(uses)
    return rates


def _stand_ins(reader: Reader, terms: list[str], partners: Ints, chances: Floats) -> Ints:
    """Contexts are learned from the target's text, but met in the source's words."""
    ids = reader.lexicon.ids(pl.Series(terms, dtype=pl.String))
    best = ids[partners[np.arange(len(terms)), chances.argmax(axis=1)]]
    is_replaced = (chances.max(axis=1) >= STANDS_FOR) & (ids != UNKNOWN) & (best != UNKNOWN)
    stand_ins = np.arange(len(reader.lexicon), dtype=np.int32)
    stand_ins[ids[is_replaced]] = best[is_replaced]
    return stand_ins


def _learn_contexts(partners: Ints, stand_ins: Ints, target: Side) -> Chooser:
    """How each context shifts the odds between the target's own use of a term and its partners."""
    alternatives = np.where(partners[:, 1:2] >= 0, partners, -1)
    most = np.where(np.isin(np.arange(len(partners)), alternatives), EXAMPLES, 0)
    examples = draw_examples(target.readings, target.places, most, stand_ins, REACH)
    lessons = lessons_of(alternatives, examples.items)
    drawn = np.bincount(examples.items, minlength=len(partners)) + 0.01
    start = np.where(alternatives >= 0, np.log(drawn[alternatives]), -np.inf).astype(np.float32)
    learned = learn(lessons, examples.features, start[lessons.sets], PENALTIES, PACE, LEAST_WEIGHT)
    return Chooser.of(*learned)
