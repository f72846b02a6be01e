"""How much of a source word's use the target expresses by each partner, and how much it keeps.

Both sides write about the same things at roughly the same rates. So what the source writes too
often must flow to what the target writes too often: an optimal transport along the pairs. Its
margins are soft, since topics differ too. This also sees through chains: Taiwan's 文件 is mostly
the Mainland's 文档, so the Mainland's 文件 is free to become 檔案.
"""

import numpy as np
from numpy.typing import NDArray

Rates = NDArray[np.float64]

# 1 would force both sides' rates to be met exactly, and 0 would ignore them.
FIRMNESS = 0.8
ROUNDS = 60


def transport(
    sources: NDArray, targets: NDArray, ease: Rates, source_rates: Rates, target_rates: Rates
) -> Rates:
    """The flow along each edge, by unbalanced Sinkhorn scaling. Rates are by term, and positive."""
    kernel = ease * np.sqrt(source_rates[sources] * target_rates[targets])
    pull = np.ones(len(target_rates))
    for _ in range(ROUNDS):
        sent = np.bincount(sources, kernel * pull[targets], len(source_rates))
        push = (source_rates / sent) ** FIRMNESS
        received = np.bincount(targets, kernel * push[sources], len(target_rates))
        pull = (target_rates / received) ** FIRMNESS
    return kernel * push[sources] * pull[targets]
