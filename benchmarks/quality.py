"""Reproduce the quality figures: `python -m benchmarks.quality FOLDER [PART...]`."""

from benchmarks import abbreviations, alignment, conversion, converter_parts, papers, words
from benchmarks.runner import run_parts

PARTS = {
    "alignment": alignment.measure,
    "slices": alignment.measure_slices,
    "conversion": conversion.measure,
    "memory": conversion.measure_memory,
    "converter-parts": converter_parts.ablate,
    "calibration": converter_parts.calibrate,
    "papers": papers.measure,
    "papers-31": papers.measure_own_pairs,
    "papers-mining": papers.measure_mining,
    "words": words.measure,
    "word-ablations": words.ablate,
    "abbreviations": abbreviations.measure,
}


if __name__ == "__main__":
    run_parts(__doc__, PARTS)
