"""The claims of Chapter 6, The estimator."""

import numpy as np

from tests.chapters.claims import after, claim

SHORTEN = {"temperature": 3}
EDITS = [
    "SLOPE = 0; T = 100; ALPHA = 0.01",
    "ONSET = 0.9; BANDWIDTH = 0.05; LAGS = 0",
    "ONSET = 0.1; SLOPE = 10; ALPHA = 0.3; T = 150",
]


@after("3c13c75f")
def moving_threshold(statistic):
    low, usual, high = (np.mean(statistic <= tau) for tau in (0.2, 0.7, 1.2))
    claim(usual - low > 2 * (high - usual), "Lowering moves the estimate much farther.")
    claim(low < 0.5 < high, "A low threshold is early, and a high one late.")


@after("42be9685")
def two_steps_by_hand(final, result):
    claim(
        0.5 < result.u0 <= result.pilot and final == result.u0,
        "The estimate extends past the onset, and the library agrees.",
    )


@after("temperature-dates")
def temperature_dates(default_year, first_crossing, pilot_year, temperature, warming):
    claim(first_crossing < warming.onset < pilot_year, "The statistic crosses and falls back.")
    claim(min(pilot_year, default_year) > warming.onset + 10, "The year is sensitive.")
    hump, dip = warming.statistic.loc[:1925].max(), warming.statistic.loc[1925:1935].min()
    claim(
        dip < warming.threshold < hump < 1.25 * warming.threshold,
        "A slightly higher threshold clears the early hump.",
    )
    claim(
        temperature.loc[1903:1917].mean() < temperature.loc[:1902].mean() - 0.05,
        "The hump comes from a cool spell around 1910.",
    )


@after("band-figure")
def the_band(centre, half_width, reached, statistic, ONSET):
    claim(np.abs(statistic - centre) <= half_width + 1e-9, "The statistic stays in the band.")
    short, long = np.array(list(reached.values()))
    u1, u2, tau = short
    claim(ONSET < u1 <= np.mean(statistic <= tau) <= u2, "The estimate lies between the points.")
    claim((long[:2] > ONSET) & (long[:2] < short[:2]), "Both points move towards the onset.")


@after("bbbd4d68")
def rate_of_convergence(rates):
    claim(
        (rates["fitted slope"] - rates["theory"]).abs() < 0.08,
        "The slopes agree with the theory.",
    )
    claim(rates["median / noise-free"] < 1, "On average the medians lie below the lines.")
    claim(rates["median / noise-free"].idxmin() == 1, "The jump's lie lowest.")


@after("6b3ca30c")
def more_data(denser, fresh, usual):
    claim(0.9 < denser / usual < 1.15, "Denser sampling of the same noise does not help.")
    claim(0.4 < fresh / usual < 0.6, "Sixteen times the fresh data halve the delay.")


@after("7862f86d")
def finite_sample(finals, pilots):
    claim(
        0.5 < np.median(finals) < np.median(pilots),
        "The second step removes part of the delay.",
    )
    claim(np.mean(finals < 0.5) < 0.04, "Early estimates are far rarer than alpha.")


@after("646660ab")
def weak_changes(found, rows):
    claim(np.mean(found[0.25] < 1) < 0.5, "The gentlest rise is usually missed.")
    claim(rows[0.25]["median if so"] > 0.8, "Otherwise it is dated long after its onset.")


@after("edfc83f3")
def whole_estimator(answers, families, largest_gaps, library, quantile, BANDWIDTH, LAGS, T):
    for name, (y, _) in families.items():
        claim(np.isclose(largest_gaps(y), library[name].statistic), "The statistics are the same.")
    ours = quantile(families["mean"][0], T, BANDWIDTH, LAGS)
    claim(
        abs(ours / library["mean"].pilot_threshold - 1) < 0.07,
        "The quantiles differ by simulation error.",
    )
    claim(
        np.abs(answers.to_numpy()[::2] - answers.to_numpy()[1::2]) < 0.021,
        "The answers are within a few observations.",
    )


@after("381371f3")
def further_steps(counts, means, T):
    claim(means[1] - means[4] < 0.5 * (means[0] - means[1]), "Further steps gain little.")
    claim(np.mean(counts < T // 2) < 0.1, "They are safe.")


@after("8192c434")
def first_crossing(final_counts, first_counts, T):
    claim(first_counts <= final_counts, "The first crossing is never later than the count.")
    claim(
        abs(np.median(first_counts) - np.median(final_counts)) <= 2,
        "The medians are almost the same.",
    )
    claim(np.mean(first_counts < T // 2) < 0.1, "Both obey the bound.")
    claim(
        np.mean(final_counts < 0.4 * T) < 0.8 * np.mean(first_counts < 0.4 * T),
        "The count makes fewer large mistakes.",
    )


@after("a618ec7f")
def planning(simulated):
    claim(0.048 < np.median(simulated) < 0.06, "The formula is a good guide, on the safe side.")
