"""The two-step estimator of the onset (Vogt and Dette, sections 4 to 6)."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gradcp import (
    checks,
    diagnostics,
    features,
    measure,
    pivotal,
    quantiles,
    scales,
    series,
)
from gradcp.longrun import Noise
from gradcp.options import Options, check_options
from gradcp.refine import Evidence
from gradcp.result import Result
from gradcp.series import FloatArray

SHORTEST = 20


def estimate(
    x: Any,
    feature: Any = "mean",
    *,
    alpha: float = 0.1,
    direction: str = "forward",
    noise: str = "local",
    bandwidth: float | str = "auto",
    lags: int | str = "auto",
    sigma: float | str | None = None,
    standardize: bool = True,
    grid: int | str = "auto",
    n_sim: int | str = "auto",
    missing: str = "raise",
    rng: Any = 0,
    smoother: str = "auto",
    kernel: str = "bartlett",
    threshold: float | None = None,
) -> Result:
    r"""Find the time by which a feature of a series had begun to change.

    The estimate is the share of times at which the statistic stays at or below a threshold,

    .. math:: \hat u_0(\tau) = \frac{1}{T} \sum_{k=1}^T
        1\bigl(\sqrt{T} \hat{\mathcal{D}}_T(k/T) \le \tau\bigr).

    The threshold :math:`q_\alpha(1)` gives a pilot estimate, and :math:`q_\alpha(\text{pilot})` the
    final one. It is late by construction; `Result.refine` moves it back.

    Parameters
    ----------
    x : list, array, Series or DataFrame
        The data, oldest first; rows are time. A pandas index supplies the time labels.
    feature : str, feature or callable
        ``"mean"``, ``"variance"``, ``"covariance"``, an object from ``gradcp.features``, or a
        function from the (T, d) array to a (T,) or (T, F) array.
    alpha : float
        The probability of a false alarm, and a bound on that of an estimate before the onset.
    direction : {"forward", "backward"}
        Whether the stable span is at the start or at the end.
    noise : {"local", "stationary"}
        ``"local"`` lets the noise change over time, and simulates the quantiles. ``"stationary"``
        does not; for one function it reads them from a table.
    bandwidth : float or "auto"
        h, the half-width of the smoother that yields the residuals, as a share of the sample.
    lags : int or "auto"
        An integer is b, and gives the paper's HAC estimator (6.1). ``"auto"`` fits calibrated
        autoregressions instead.
    sigma : float or "differences", optional
        The long-run standard deviation of a single function, or ``"differences"`` to estimate it
        as for independent noise. Implies ``noise="stationary"``; `bandwidth` and `lags` go unused.
    standardize : bool
        Divide each of several functions by its long-run standard deviation, so that units do not
        decide. The paper does not. A single function always keeps its units.
    grid : int or "auto"
        Take the limit on exactly this many points, uncorrected. ``"auto"`` agrees with all T.
    n_sim : int or "auto"
        Simulated paths. ``"auto"`` is the largest of 2000, 8000 / F and 80 / alpha.
    missing : {"raise", "drop"}
        Whether incomplete rows are an error or are left out.
    rng : int, Generator or None
        The source of the simulation. The default is a fixed seed.
    smoother : {"auto", "nadaraya-watson", "local-linear"}
        ``"auto"`` is Nadaraya-Watson for an integer `lags`, as in the paper, else local linear.
    kernel : {"bartlett", "flat-top"}
        The HAC weights, for an integer `lags`.
    threshold : float, optional
        Use this threshold, on the scale of ``Result.statistic``, in place of the two steps.

    Returns
    -------
    Result

    Raises
    ------
    ValueError, TypeError
        For bad input, with the argument, the cause and the remedy.

    Warns
    -----
    DataWarning
        If the data look like a random walk, are seasonal, have large gaps, or owe most of their
        variance to a few points.

    Examples
    --------
    >>> rng = np.random.default_rng(1)
    >>> x = np.r_[np.zeros(200), np.linspace(0, 3, 200)] + rng.normal(size=400)
    >>> result = estimate(x)
    >>> result.detected, result.trend, 200 < result.onset < 300
    (True, 'up', True)
    """
    checks.choice("direction", direction, ("forward", "backward"))
    family = features._resolve(feature)
    generator = checks.generator(rng)
    sample = series.as_sample(x, missing=missing, shortest=SHORTEST)
    step = 1 if direction == "forward" else -1
    columns = family.build(sample.values[::step], sample.names)
    y = columns.values
    length, functions = y.shape
    if length < SHORTEST:
        raise ValueError(
            f"x is too short: its lags leave {length} rows, and {SHORTEST} are needed."
        )
    options = check_options(
        length, functions, alpha=alpha, noise=noise, bandwidth=bandwidth, lags=lags, sigma=sigma,
        standardize=standardize, grid=grid, n_sim=n_sim, smoother=smoother, kernel=kernel,
        threshold=threshold,
    )  # fmt: skip
    notes = diagnostics.diagnose(sample, y)
    for note in notes:
        warnings.warn(note, diagnostics.DataWarning, stacklevel=2)

    cautious, close, choices = scales.estimate_noise(y, columns.exponents, options)
    sigmas = close.sigmas()
    weights, unit = scales.common_scale(sigmas, columns.exponents, options.standardize)
    gaps = [measure.gaps(y[:, j], weights[j]) for j in range(functions)]
    statistic = gaps[0] if functions == 1 else np.max(gaps, axis=0)
    for each in {cautious, close}:
        each.shocks[...] *= weights

    seed = int(generator.integers(2**63))
    pilot_threshold, pvalue = _test(cautious, length, statistic.max(), options, seed)
    if options.threshold is not None:
        pilot_threshold = final_threshold = options.threshold / unit
    else:
        pilot_threshold, final_threshold = _two_steps(
            statistic, pilot_threshold, close, options, seed
        )
    pilot = int((statistic <= pilot_threshold).sum())
    stable = int((statistic <= final_threshold).sum())

    detected = stable < length
    driver = int(np.argmax([gap.max() for gap in gaps]))
    rose = detected and step * (y[stable:, driver].mean() - y[:stable, driver].mean()) > 0
    # The first function to move beyond doubt says most about the onset; it need not be the driver.
    crossing = int(np.argmax(statistic >= min(2 * pilot_threshold, statistic.max())))
    leader = int(np.argmax([gap[crossing] for gap in gaps]))
    given = float(sigmas[0]) if choices["method"] == "given" else None
    clock = series.Clock(replace(sample, values=sample.values.copy()), length, step < 0)
    settings = {
        "feature": family.name,
        "center": family.center,
        "functions": list(columns.names),
        "direction": direction,
        **options.record(),
        **choices,
        "sigma": scales.in_units(sigmas, columns.exponents),
        "missing": missing,
        "rng": int(rng) if isinstance(rng, int | np.integer) else None,
    }
    values = np.concatenate([np.zeros(len(sample.values) - length), statistic * unit])[::step]
    values.flags.writeable = False
    return Result(
        detected=detected,
        u0=clock.share(stable),
        index=clock.row(stable) if detected else None,
        onset=clock.label(stable) if detected else None,
        pvalue=pvalue,
        pilot=clock.share(pilot),
        pilot_threshold=pilot_threshold * unit,
        threshold=final_threshold * unit,
        statistic=pd.Series(values, sample.labels, name="statistic", copy=False),
        driver=columns.names[driver] if detected else None,
        trend=("up" if rose else "down") if detected else None,
        settings=settings,
        warnings=notes,
        _evidence=Evidence(clock, y[:, leader].copy(), given, stable),
    )


def _two_steps(
    statistic: FloatArray, critical: float, noise: Noise, options: Options, seed: int
) -> tuple[float, float]:
    """The thresholds q_alpha(1) and q_alpha(pilot), once the test's `critical` value is passed."""
    if statistic.max() <= critical:
        return critical, critical
    first = critical
    if options.calibrated:  # it dates a change with another noise estimate than it tests with
        first = min(first, _test(noise, len(statistic), 0.0, options, seed)[0])
    pilot = int((statistic <= first).sum())
    return first, min(first, _test(noise, pilot, 0.0, options, seed)[0])


def _test(
    noise: Noise, end: int, statistic: float, options: Options, seed: int
) -> tuple[float, float]:
    """The quantile q_alpha(end / T), and the p-value of `statistic` on the same span."""
    length = len(noise.shocks)
    if not noise.shocks.any():
        return 0.0, 1.0
    if options.n_sim is None:
        sigma, points, doubt = float(noise.sigmas()[0]), options.grid or length, noise.doubt[0]
        return (
            sigma * pivotal.quantile(options.alpha, end / length, points, doubt),
            pivotal.pvalue(statistic / sigma, points, doubt),
        )
    draws = quantiles.simulate_suprema(
        noise,
        end,
        stationary=options.stationary,
        grid=options.grid,
        n_sim=options.n_sim,
        seed=seed,
    )
    return quantiles.quantile(draws, options.alpha), quantiles.pvalue(draws, statistic)
