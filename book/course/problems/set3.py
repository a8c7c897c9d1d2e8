# %% [markdown]
# # Problem set 3: The vaccine freezer
#
# *For Lecture 3, on Chapters 5 and 6. 20 points.*
#
# A pharmacy logs its freezer's temperature every hour. After each batch of vaccine has spent its
# 200 hours there, an inspector asks whether the freezer began to warm, and by when. Cooling does
# no harm. A false alarm destroys a good batch, and the rules allow that one time in ten. To learn
# the noise you have a *calibration record*: 240 other hours, in which the freezer is known to have
# been steady. You will build the inspector's test from its parts. All records are simulated.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from booktools import GREY, RED, share, table, use_style
from scipy.signal import lfilter

import gradcp

use_style()


def freezer(hours, rng):
    """A steady freezer, in °C: AR(1) noise with coefficient 0.7 and long-run sigma 1."""
    return -20 + lfilter([0.3], [1, -0.7], rng.standard_normal(hours + 50))[50:]


# %%
from checking import (
    check,
    close,
    expect,
    expect_draws_from_rng,
    fingerprint,
    outputs_of,
)

# %% [markdown]
# ## Task 1: The long-run variance from blocks
#
# Cut the calibration record into $m$ blocks of $b$ hours. If the blocks are long, their averages
# are nearly independent, with a variance of about $\sigma^2/b$. So $b$ times the sample variance of
# those averages estimates the long-run variance $\sigma^2$. This is known as the method of *batch
# means*.
#
# **(a)** Write `block_sigma(z, size)`, which returns this estimate of $\sigma$ for an array `z` and
# $b$ = `size`. Start at the first value, drop what is left over at the end, and use the divisor
# $m - 1$ in the sample variance.


# %% answer="block_sigma"
def block_sigma(z, size):
    ### BEGIN SOLUTION
    averages = z[: len(z) // size * size].reshape(-1, size).mean(axis=1)
    return np.sqrt(size * averages.var(ddof=1))
    ### END SOLUTION


# %% check="block_sigma" points=2
@check
def _(block_sigma):
    z = np.array([1.0, 3, 1, 3, 4, 6, 5, 5, 9, 7, 8, 8])
    found = block_sigma(z, 4)
    expect(
        close(block_sigma(z - 20, 4), found),
        "This changes when a constant is added to the data, so the averages are not centred.",
    )
    expect(
        close(block_sigma(3 * z, 4), 3 * found),
        "Tripling the data should triple the answer. Return sigma, not its square.",
    )
    expect(
        close(block_sigma(np.array([0.0, 2, 4]), 1), 2),
        "With blocks of one, this is the sample standard deviation. Check NumPy's divisor.",
    )
    expect(
        close(block_sigma(np.sort(z), 4), found),
        "Reordering values inside the blocks changes your answer. Are blocks neighbours?",
    )
    expect(
        close(found, 6), "Your estimate does not allow properly for a block's length."
    )
    expect(
        close(block_sigma(np.r_[z, 50], 4), 6), "Drop the leftover values at the end."
    )


# %% [markdown]
# **(b)** Short blocks miss the correlation between values that lie in different blocks, so the
# estimate is biased. **On paper,** find $b$ times the variance of the average of $b$ neighbouring
# values of a stationary AR(1) process with coefficient $\phi$, and divide it by $\sigma^2$. This
# ratio is the share of the long-run variance that the blocks capture. Sum the geometric series, to
# see how fast it approaches 1 as $b$ grows. Write `captured(phi, size)`, which returns this ratio
# for single numbers.


# %% answer="captured"
def captured(phi, size):
    ### BEGIN SOLUTION
    return 1 - 2 * phi * (1 - phi**size) / (size * (1 - phi**2))
    ### END SOLUTION


# %% check="captured" points=2
@check
def _(captured):
    expect(close(captured(0.0, 5), 1), "In independent noise, blocks miss nothing.")
    expect(
        close(captured(0.5, 5000), 1, 0.01),
        "Very long blocks should capture everything. Divide by the long-run variance, "
        "and count each covariance on both sides of the diagonal.",
    )
    expect(
        close(captured(0.5, 1), 1 / 3),
        "Blocks of one see the plain variance. A block of b values has lags up to b - 1.",
    )
    expect(
        fingerprint(captured(0.7, 6), captured(-0.4, 3)) == "211a8797",
        "Both extremes are right. In between: how many pairs in a block are l apart?",
    )


# %% [markdown] lecturer=true
# **Derivation.** A block has $b - \ell$ pairs at lag $\ell$, so $b$ times the variance of its
# average is $\gamma_0\,(1 + 2\sum_{\ell < b} (1 - \ell/b)\,\phi^\ell)$: Bartlett's weights again.
# Summing, and dividing by $\sigma^2 = \gamma_0 (1 + \phi)/(1 - \phi)$, gives
# $1 - 2\phi\,(1 - \phi^b)/(b\,(1 - \phi^2))$. The shortfall fades only like $1/b$.

# %% [markdown]
# ## Task 2: Only warming counts
#
# Let $S_j$ be the sum of the first $j$ values. Up to hour $k$, the chord of these sums is
# $(j/k)\,S_k$. Vogt and Dette's statistic takes the largest gap on either side of the chord.
# Warming opens a gap on one side only; decide which.
#
# Write `warming(x)`, which returns an array of length $T$. Its entry for $k = 1, \dots, T$ is the
# largest distance, on that side, between $S_j$ and $(j/k)\,S_k$ for $j \le k$, divided by
# $\sqrt T$. It is zero if no point lies on that side. Use NumPy alone.


# %% answer="warming"
def warming(x):
    ### BEGIN SOLUTION
    sums, rows = np.cumsum(x), np.arange(1, len(x) + 1)
    below = np.outer(sums / rows, rows) - sums  # a row for each k, a column for each j
    return np.tril(below).max(axis=1) / np.sqrt(len(x))
    ### END SOLUTION


# %% check="warming" points=3
@check
def _(warming):
    step = np.repeat([0.0, 1], 8)
    up, down = warming(step, shape=16), warming(-step, shape=16)
    expect(
        not close(up, down),
        "Cooling counts as much as warming. Drop the absolute value.",
    )
    expect(up[-1] > down[-1], "You react to cooling. Draw the sums of a rising mean.")
    expect(
        close(warming(step - 20, shape=16), up),
        "This changes when a constant is added to the data. S_j has j terms, from j = 1.",
    )
    expect(
        close(up[:8], 0) and close(down, 0),
        "Without warming so far, the statistic is 0. Use the j from 1 to k, and no others.",
    )
    expect(
        close(up[-1], 1), "The scale is wrong. Divide every entry by the same sqrt(T)."
    )
    x = np.random.default_rng(1).normal(size=49)
    expect(
        close(
            np.maximum(warming(x, shape=49), warming(-x, shape=49)),
            7 * gradcp.time_variation(x),
        ),
        "Warming and cooling together should give the two-sided statistic. "
        "Entry k belongs to the chord up to k alone; take no running maximum.",
    )


# %% [markdown]
# ## Task 3: A threshold that allows for an estimated σ
#
# Let the *peak* $M$ be the highest value of your `warming` statistic. You may take it as given that
# in a long steady record, $\mathrm P(M > \sigma q) \approx 2e^{-2q^2}$ for the large $q$ that
# matter here. If we knew $\sigma$, we would set that probability to $\alpha$ and solve for $q$.
# Call this the *plain* $q$.
#
# But we must use the estimate $\hat\sigma$ from $m$ blocks. As in the $t$-test, its randomness
# calls for a larger, *corrected* $q$. If the blocks are long, then $\nu\hat\sigma^2/\sigma^2$ is
# $\chi^2$ with $\nu = m - 1$ degrees of freedom, and it is independent of $M$, since it comes from
# another record.
#
# **On paper,** find $\mathrm P(M > \hat\sigma q)$ under this approximation. Condition on
# $\hat\sigma$, and use $\mathrm E\,e^{-tV} = (1 + 2t)^{-\nu/2}$ for such a $\chi^2$ variable $V$.
# Write `corrected_quantile(alpha, blocks)`, which returns the $q$ that makes this probability
# $\alpha$, for $m$ = `blocks`.


# %% answer="corrected_quantile"
def corrected_quantile(alpha, blocks):
    ### BEGIN SOLUTION
    freedom = blocks - 1
    return np.sqrt(freedom / 4 * ((2 / alpha) ** (2 / freedom) - 1))
    ### END SOLUTION


# %% check="corrected_quantile" points=3
@check
def _(corrected_quantile):
    known = corrected_quantile(0.1, 10**6)
    expect(
        close(2 * np.exp(-2 * known**2), 0.1, 1e-3),
        "With a million blocks sigma is as good as known, "
        "so your q should give the one-sided tail the value alpha.",
    )
    expect(
        corrected_quantile(0.1, 4) > 1.01 * known,
        "Few blocks should raise the threshold. Average the tail over the estimate; "
        "do not put the estimate's average into the tail.",
    )
    expect(
        fingerprint(corrected_quantile(0.1, 5)) != "697f3635",
        "You are one degree of freedom out. The blocks' own mean uses one up.",
    )
    expect(
        fingerprint(corrected_quantile(0.1, 4), corrected_quantile(0.05, 10))
        == "f20a2b2a",
        "The limit is right, but not the value for few blocks. What is t, in q and nu?",
    )


# %% [markdown] lecturer=true
# **Derivation.** Given $V = \nu\hat\sigma^2/\sigma^2$, the probability is $2e^{-2q^2V/\nu}$. Its
# mean is $2\,(1 + 4q^2/\nu)^{-\nu/2}$, so $q^2 = (\nu/4)\,((2/\alpha)^{2/\nu} - 1)$. The normal
# tail has become a power, just as it does in Student's $t$.

# %% [markdown]
# ## Task 4: The inspector's test
#
# **(a)** Cooling does no harm, but can it raise an alarm? Leave out the noise. The freezer is
# steady, except that it is $c$ degrees too cold in the hours $a + 1, \dots, b$, where
# $0 \le a < b < T$. It is never too warm.
#
# **On paper,** find the peak of your `warming` statistic. Write
# `harmless_chill(a, b, T, threshold)`, which returns the largest $c$ for which that peak does not
# exceed the threshold. All arguments are single numbers.


# %% answer="harmless_chill"
def harmless_chill(a, b, T, threshold):
    ### BEGIN SOLUTION
    return threshold * T**1.5 / ((b - a) * (T - b))
    ### END SOLUTION


# %% check="harmless_chill" points=2
@check
def _(harmless_chill):
    found = harmless_chill(30, 70, 200, 1.3)
    expect(found > 0, "c counts the degrees below normal, so it is positive.")
    expect(
        close(harmless_chill(30, 70, 200, 2.6), 2 * found),
        "Twice the threshold should allow twice the chill.",
    )
    expect(
        harmless_chill(130, 170, 200, 1.3) > found,
        "An equal chill that ends later should matter less. Draw the sums and their last "
        "chord. Which corner lies on the side that your statistic watches?",
    )
    expect(
        close(harmless_chill(120, 280, 800, 1.3), found / 2),
        "With four times the hours throughout, the sums grow fourfold. What divides them?",
    )
    expect(
        fingerprint(found, harmless_chill(0, 150, 190, 1.0)) == "fb6d7f96",
        "The size is wrong. Plot warming(x) for such a record: at which k is its peak?",
    )


# %% [markdown] lecturer=true
# **Derivation.** The level cancels, and from hour $b$ on the sums stay at $-V$, with
# $V = c\,(b - a)$. For $k > b$, the point farthest below the chord is $j = b$, at a distance of
# $V (1 - b/k)$. This is largest at $k = T$, so the peak is $c\,(b - a)(T - b)/T^{3/2}$. The test
# sees the *end* of the chill: it reacts to any rise, also to one that only returns to normal.

# %% [markdown]
# **Experiment.** A door seal starts to fail after hour 100. Here is your whole test at work, with
# the two steps of Chapter 6. The pilot is the share of hours at which the statistic is at most your
# threshold. The second step multiplies that threshold by the root of the pilot, and counts again.

# %% experiment=true
rng, hours = np.random.default_rng(1), np.arange(1, 201)
record = freezer(200, rng) + 0.03 * np.maximum(hours - 100, 0)
calibration = freezer(240, rng)  # cut into 10 blocks of 24 hours
threshold = block_sigma(calibration, 24) * corrected_quantile(0.1, 10)

pilot = np.mean(warming(record) <= threshold)
final = np.mean(warming(record) <= threshold * np.sqrt(pilot))
chill = harmless_chill(50, 100, 200, threshold)
print(f"Warming had begun by hour {200 * final:.0f}; the pilot was {200 * pilot:.0f}.")
print(f"A chill of over {chill:.1f} °C in hours 51 to 100 would raise an alarm too.")

fig, (top, bottom) = plt.subplots(2, sharex=True, figsize=(7, 4))
top.plot(hours, record, color=GREY, lw=0.8)
top.set_ylabel("temperature (°C)")
bottom.plot(hours, warming(record), label="statistic")
bottom.axhline(threshold, color=RED, lw=1, ls="--", label="pilot threshold")
bottom.axvline(200 * final, color=GREY, ls=":", label="final estimate")
bottom.set(xlabel="hour", ylabel="statistic (°C)")
bottom.legend()
plt.show()

# %% lecturer=true
from booktools import claim

chilled = -20 - chill * ((hours > 50) & (hours <= 100))
claim(
    close(warming(chilled).max(), threshold), "That chill just reaches the threshold."
)

# %% [markdown]
# **(b)** Does your test raise at most one false alarm in ten? Write
# `steady_ratios(size, runs, rng)`. In each of `runs` runs, call `freezer` twice with the generator
# `rng`: for a test record of 200 hours, and for a separate calibration record of 240 hours. Divide
# the peak of the test record's `warming` statistic by the calibration record's `block_sigma`, for
# blocks of `size` hours. Return these ratios as an array of length `runs`.


# %% answer="steady_ratios"
def steady_ratios(size, runs, rng):
    ### BEGIN SOLUTION
    peaks = [warming(freezer(200, rng)).max() for _ in range(runs)]
    sigmas = [block_sigma(freezer(240, rng), size) for _ in range(runs)]
    return np.divide(peaks, sigmas)
    ### END SOLUTION


# %% check="steady_ratios" points=3
@check
def _(steady_ratios, warming, block_sigma):
    def ratios(size, runs):
        return steady_ratios(size, runs, np.random.default_rng(1), shape=runs)

    expect_draws_from_rng(lambda rng: steady_ratios(24, 3, rng, shape=3))
    fine, coarse = ratios(1, 500), ratios(120, 500)
    expect(fine.std() > 1e-9, "All runs are alike. Draw new records in each.")
    expect(
        np.log(coarse).std() > 0.8,
        "With two blocks the ratios should vary wildly, and yours do not. Does each run "
        "estimate sigma afresh, from a calibration record of its own, with this size?",
    )
    expect(
        close(np.median(fine), 1.5, 0.15),
        "The typical ratio is wrong. Take the highest value of the one-sided statistic, "
        "not the last, and divide by the estimated sigma.",
    )

    with outputs_of("freezer", globals()) as drawn:
        found = ratios(24, 4)
    tests, calibrations = ([x for x in drawn if len(x) == n] for n in (200, 240))
    expect(
        len(tests) == len(calibrations) == 4
        and len({x[0] for x in drawn}) == len(drawn),
        "Each run needs two separate records from freezer, of 200 and of 240 hours. "
        "A test record must not be its own calibration, nor share draws with it.",
    )
    # Each ratio must come from one test record and one calibration, and use them up.
    heights = [warming(x, shape=200).max() for x in tests]
    possible = np.divide.outer(heights, [block_sigma(z, 24) for z in calibrations])
    used = np.isclose(possible[:, :, None], found).any(axis=2)
    expect(
        close(used.sum(axis=0), 1) and close(used.sum(axis=1), 1),
        "You draw the right records, but mix them up. Take the peak from the test record, "
        "and sigma from the calibration record alone. Use each record once.",
    )


# %% [markdown]
# **Experiment.** A false alarm is a ratio above $q$. For each way of cutting up the 240 hours, we
# try the plain $q$ and your corrected one.

# %% experiment=true
plain_q = corrected_quantile(0.1, 10**6)  # with so many blocks, sigma is known
rng, rows, alarms = np.random.default_rng(2), {}, {}
for size in 2, 6, 24, 80:
    ratios = steady_ratios(size, 1000, rng)
    q = corrected_quantile(0.1, 240 // size)
    alarms[size] = ratios > plain_q, ratios > q
    rows[size] = {
        "blocks": 240 // size,
        "captured": captured(0.7, size),
        "corrected q": q,
        "alarms, plain q": share(alarms[size][0]),
        "alarms, corrected q": share(alarms[size][1]),
    }
table(pd.DataFrame.from_dict(rows, "index").rename_axis("hours in a block"), "{:.2f}")

# %% lecturer=true
rates = {size: np.mean(events, axis=1) for size, events in alarms.items()}
claim(rates[2] > 0.35, "Short blocks fail with either quantile.")
claim(
    rates[80][0] > 0.14 and rates[80][1] < 0.11, "The corrected q repairs few blocks."
)
claim(rates[24][1] < 0.12, "Blocks of a day keep the rule.")
lags = np.abs(np.subtract.outer(np.arange(6), np.arange(6)))
claim(close(captured(0.7, 6), (0.7**lags).sum() / 6 * 0.3 / 1.7), "The sum is right.")
tail = 2 * np.exp(-2 * corrected_quantile(0.1, 4) ** 2 * rng.chisquare(3, 10**5) / 3)
claim(close(tail.mean(), 0.1, 0.005), "The corrected quantile has the level alpha.")

# %% [markdown]
# ## Task 5: Write the rule
#
# **(a)** The plain $q$ raises too many alarms at both ends of the table. Give the cause at each
# end, and say why the corrected $q$ cures only one. Which block length would you prescribe, and
# what speaks against the longest? Write about 120 words.

# %% [markdown] written="blocks" points=3
# ### BEGIN SOLUTION
# Short blocks give a *biased* $\hat\sigma$: blocks of two hours capture under a third of the
# long-run variance, so the threshold is always too low. Long blocks give a *noisy* one: with three
# blocks it is often far too small, and those runs add more alarms than the others save. The
# corrected $q$ allows for the spread of an unbiased estimate. With 120 blocks it sees almost no
# spread, and it makes no allowance for bias.
#
# I would prescribe about 24 hours, with the corrected $q$. That captures nearly 90% of the variance
# and keeps false alarms to about one in ten. Blocks of 80 hours do so too, but their $q$ is twice
# as high, so a real fault is found later or missed.
# ### END SOLUTION
# === BEGIN MARK SCHEME ===
#
# - One point for bias at the short end, tied to `captured`.
# - One point for variance at the long end, which is all that the corrected $q$ treats.
# - One point for a choice that weighs false alarms against delay or power.
# - Some will ask why the corrected rates fall below 10%. The peak of 200 correlated values is lower
#   than that of the limit, which offsets the remaining bias.
# === END MARK SCHEME ===

# %% [markdown]
# **(b)** For one batch the final estimate is hour 130. The pharmacist wants to release the vials
# that left the freezer before then, "as we are 90% sure that it was still cold". Reply in three
# sentences. What *are* you 90% sure of?

# %% [markdown] written="release" points=2
# ### BEGIN SOLUTION
# The 90% belongs to the opposite statement: in about nine records out of ten or more, the warming
# has begun *by* the estimate. The test needs hours of warming before it reacts, so the vials that
# left shortly before hour 130 were very probably in a freezer that had begun to warm. The method
# gives no time up to which it was safe; that needs an assumption about the shape of the fault, or
# a limit on the temperature itself.
# ### END SOLUTION
# === BEGIN MARK SCHEME ===
#
# - One point for the direction of the bound.
# - One point for the consequence: the hours just before the estimate are the suspect ones.
# === END MARK SCHEME ===
