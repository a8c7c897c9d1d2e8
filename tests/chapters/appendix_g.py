"""The claims of Appendix G, The second stage in full."""

from gradcp.extensions.refine import fit, noise, shapes, trace
from tests.chapters.claims import after, claim


@after("wandering")
def wider_interval(widths):
    white, wandering = widths.values()
    claim(wandering > 2 * white, "The slow part makes the interval several times as wide.")


@after("constants")
def table_of_constants(constants):
    library = {
        "the powers": ", ".join(map(str, shapes.POWER_PRIOR.values())),
        "a jump": shapes.JUMP_PRIOR,
        "very first row": shapes.FIRST_ROW_ODDS,
        "later fits stop": fit.WINDOW_CUTOFF,
        "model error": fit.MODEL_ERROR,
        "rows on each side": noise.HALF_WINDOW,
        "in the logarithm": noise.LOG_OFFSET,
        "poor fit": fit.LACK_OF_FIT_LEVEL,
        "creeping start": fit.CREEPING,
        "narrowest": trace.NARROWEST,
        "the earliest": trace.COMPARABLE,
        "paces": trace.STEPS_BACK,
        "for a note": trace.MUCH_LARGER,
        "most fits": fit.MAX_FITS,
        "coarse fit": fit.BINS,
        "between the ends": shapes.STRIDE,
        "are skipped": shapes.NEGLIGIBLE,
    }
    for (row, stated), (words, value) in zip(constants.items(), library.items(), strict=True):
        claim(words in row and stated == value, f"This constant is the library's: {row}.")
