// Which pairs the reader meets first.

// From here up a pair is seldom wrong.
const SURE = 0.8;
const QUEUE_LENGTH = 100;
// Both regions write both words of such a pair, so few of its uses call for a change.
const KIND_SHARES = { "plain synonym": 0.25 };

// The geometric mean, so that a common word with a rare partner does not count as a common pair.
const usesOf = (pair) => Math.sqrt(pair.first_count * pair.second_count) * (KIND_SHARES[pair.kind] ?? 1);
const likelyUses = (pair) => usesOf(pair) * (pair.confidence ?? 1);
// What a decision is worth: most where much text hangs on an even chance.
const doubtfulUses = (pair) => likelyUses(pair) * (1 - pair.confidence);
const mostFirst = (pairs, measure) => [...pairs].sort((a, b) => measure(b) - measure(a));

// Each view lists pairs. `isOpen(pair)` tells those that are still undecided, and `isPassed(pair)` those passed over.
const VIEWS = {
  // Confidence counts twice, or wrong pairs of very common words would fill the first screen.
  common: () => mostFirst(data.pairs, (pair) => likelyUses(pair) * (pair.confidence ?? 1)),
  doubtful: (isOpen, isPassed) => {
    const doubtful = data.pairs.filter((pair) => pair.confidence !== null && pair.confidence < SURE && isOpen(pair));
    return mostFirst(doubtful, doubtfulUses).sort((a, b) => isPassed(a) - isPassed(b)).slice(0, QUEUE_LENGTH);
  },
  ranked: () => data.pairs,
};
