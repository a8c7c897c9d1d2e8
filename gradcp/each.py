"""`estimate_each`: one table of answers for many series."""

import copy
import inspect
import sys
from collections.abc import Sequence
from numbers import Integral
from typing import Any, NamedTuple

import pandas as pd

from gradcp import series
from gradcp.estimator import estimate
from gradcp.extensions.warnings.diagnostics import DataWarning
from gradcp.inputs import checks, many
from gradcp.inputs.options import check_options
from gradcp.inputs.prepare import as_feature, prepare
from gradcp.outputs.quiet import silenced

_SERIES_PER_TASK = 32  # enough to outweigh the cost of sending a task to a worker
_TASKS_PER_WORKER = 8  # at least, so that a few long series are still shared out evenly


class _Row(NamedTuple):
    """What a worker sends back for one series. The defaults are those of one that failed."""

    detected: bool | None = None
    pvalue: float | None = None
    onset: Any = None
    refined: Any = None
    lower: Any = None
    upper: Any = None
    trend: str | None = None
    size: float | None = None
    codes: tuple[str, ...] = ()
    error: str | None = None
    label_type: Any = None  # the dtype of the series' time labels


def estimate_each(
    x: Any,
    feature: Any = "mean",
    *,
    change: str = "first",
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Run `estimate` and `Result.refine` on each of many series, and return one table.

    Each row holds the numbers of those two calls, whatever the other series and the number of
    workers; only ``qvalue`` depends on the other rows. A series that cannot be analysed gets a row
    with its error. No `DataWarning` is issued: read the column ``codes``.

    Parameters
    ----------
    x : DataFrame, 2-D array or dict
        Each column is a series of its own, and rows are time. The values of a dict are anything
        that `estimate` takes, and may differ in length.
    feature : str, feature or callable
        As for `estimate`.
    change : {"first", "largest"}
        The move whose start is refined, as for `Result.refine`.
    n_jobs : int, optional
        Workers, as in joblib, whose active backend is used; -1 is all of them. The default is one,
        unless ``joblib.parallel_config`` says otherwise.
    progress : bool, optional
        Show a progress bar on standard error. By default it appears after two seconds, in a
        terminal or a notebook.
    **options
        Further arguments of `estimate`, the same for every series. If `rng` is a Generator, each
        series starts from its present state, and it advances as in one call of `estimate`.

    Returns
    -------
    pandas.DataFrame
        A row for each series, in their order and under their names.

        - ``detected``, ``pvalue``, ``onset``: as in `Result`.
        - ``qvalue``: the p-value adjusted by Benjamini and Hochberg's rule, over the series that
          have one. Keep the rows with ``qvalue <= 0.1`` for a false discovery rate of 10%.
        - ``refined``, ``lower``, ``upper``: the refined onset, and the ends of its 90% interval.
        - ``trend``, ``size``: the direction and the size of the move that ``refined`` dates.
        - ``codes``: a tuple with the codes of the result's and the refinement's warnings.
        - ``error``: why the series has no answer, or None.

    Raises
    ------
    ValueError, TypeError
        Before any series is analysed, for an option that suits none of them, and for a table that
        is empty, too short or out of order.

    Examples
    --------
    >>> import numpy as np
    >>> noise = np.random.default_rng(1).normal(size=400)
    >>> ramp = np.r_[np.zeros(200), np.linspace(0, 3, 200)]
    >>> table = estimate_each({"steady": noise, "rising": noise + ramp, "brief": noise[:5]})
    >>> table.index[table["qvalue"] <= 0.1].tolist(), table.loc["rising", "trend"]
    (['rising'], 'up')
    >>> table.loc["brief", "error"]
    'x is too short: it has 5 complete rows and needs at least 20.'
    """
    checks.choice("change", change, ("first", "largest"))
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(
            f"n_jobs must be a number of workers, -1 for all, or None; got {n_jobs!r}."
        )
    if progress is not None:
        progress = checks.flag("progress", progress)
    names, members = many.split(x)
    options = _with_defaults(options | {"feature": feature})
    _check_arguments(members, options)
    _require_one_that_suits(members, options)

    generator = checks.generator(options["rng"])
    options["rng"] = copy.deepcopy(generator)
    checks.seed(generator)  # the one draw that `estimate` takes
    return _table(names, _run(members, options, change, n_jobs, progress))


def _with_defaults(options: dict[str, Any]) -> dict[str, Any]:
    """Every argument of `estimate` but the data."""
    _, *parameters = inspect.signature(estimate).parameters.values()
    defaults = {parameter.name: parameter.default for parameter in parameters}
    for name in options:
        try:
            checks.choice("Each further keyword", name, tuple(defaults))
        except ValueError as error:
            raise TypeError(str(error)) from None
    return defaults | options


def _check_arguments(members: Sequence[Any], options: dict[str, Any]) -> None:
    """Refuse at once what is wrong whatever the series hold."""
    as_feature(options["feature"])
    checks.choice("direction", options["direction"], ("forward", "backward"))
    checks.choice("missing", options["missing"], ("raise", "drop"))
    checks.choice("baseline", options["baseline"], ("constant", "linear"))
    # The longest series allows the most, as does a single function in the largest units.
    longest = max(checks.SHORTEST, *map(_length, members))
    check_options(longest, [sys.float_info.max_exp], **options)


def _length(member: Any) -> int:
    try:
        return len(member)
    except TypeError:  # no series at all, which its row will say
        return 0


def _require_one_that_suits(members: Sequence[Any], options: dict[str, Any]) -> None:
    """Raise the first error if the options fail on every series that is sound in itself.

    A season may be too long for all, or the covariates match none. Mostly the first series passes.
    """
    first_error = None
    for member in members:
        try:
            series.as_sample(member, missing=options["missing"], shortest=checks.SHORTEST)
        except Exception:  # the series' own fault, which its row will give
            continue
        try:
            shaping = ("feature", "direction", "missing", "baseline", "season", "covariates")
            columns = prepare(member, **{name: options[name] for name in shaping}).columns
            check_options(len(columns.values), columns.exponents, **options)
        except Exception as error:
            first_error = first_error or error
        else:
            return
    if first_error is not None:
        raise first_error


def _run(
    members: Sequence[Any],
    options: dict[str, Any],
    change: str,
    n_jobs: int | None,
    progress: bool | None,
) -> list[_Row]:
    """Share the series out among joblib's workers, and collect their rows in order."""
    from joblib import Parallel, delayed, effective_n_jobs
    from tqdm import tqdm

    even_share = len(members) // (_TASKS_PER_WORKER * effective_n_jobs(n_jobs))
    step = min(max(even_share, 1), _SERIES_PER_TASK)
    tasks = (
        delayed(_analyse_batch)(members[start : start + step], options, change)
        for start in range(0, len(members), step)
    )
    shown, delay = (_someone_watches(), 2) if progress is None else (progress, 0)
    rows = []
    with tqdm(
        total=len(members), unit="series", disable=not shown, delay=delay, leave=False
    ) as bar:
        for part in Parallel(n_jobs=n_jobs, return_as="generator")(tasks):
            rows += part
            bar.update(len(part))
    return rows


def _someone_watches() -> bool:
    """Whether standard error is a terminal or a notebook, and not a log that a bar would litter."""
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


def _analyse_batch(members: Sequence[Any], options: dict[str, Any], change: str) -> list[_Row]:
    rows = []
    with silenced(DataWarning):
        for member in members:
            try:
                rows.append(_analyse(member, options, change))
            except Exception as error:  # the caller's own feature may raise anything
                expected = isinstance(error, ValueError | TypeError) and str(error)
                rows.append(_Row(error=expected or f"{type(error).__name__}: {error}"))
    return rows


def _analyse(member: Any, options: dict[str, Any], change: str) -> _Row:
    result = estimate(member, **options | {"rng": copy.deepcopy(options["rng"])})
    refined = result.refine(change=change)
    lower, upper = refined.onset_interval or (None, None)
    return _Row(
        detected=result.detected,
        pvalue=result.pvalue,
        onset=result.onset,
        refined=refined.onset,
        lower=lower,
        upper=upper,
        trend=refined.trend,
        size=refined.size,
        codes=result.codes + refined.codes,
        label_type=result.statistic.index.dtype,
    )


def _table(names: pd.Index, rows: list[_Row]) -> pd.DataFrame:
    """Each column has a type that can be missing, so a failed series changes no other's values."""
    labels = _label_type({row.label_type for row in rows if row.error is None})
    types = {"detected": "boolean", "pvalue": float}
    types |= dict.fromkeys(("onset", "refined", "lower", "upper"), labels)
    types |= {"trend": object, "size": float, "codes": object, "error": object}
    columns = {
        name: pd.Series([getattr(row, name) for row in rows], dtype=dtype)
        for name, dtype in types.items()
    }
    table = pd.DataFrame(columns)
    table.insert(2, "qvalue", _qvalues(table["pvalue"]))
    return table.set_axis(names)


def _label_type(dtypes: set[Any]) -> Any:
    """The series' common type of number or time. Any other labels are kept as objects."""
    if len(dtypes) != 1:
        return object
    (dtype,) = dtypes
    if dtype.kind in "iu":
        return "Int64" if dtype.kind == "i" else "UInt64"
    return dtype if dtype.kind in "fmM" or isinstance(dtype, pd.PeriodDtype) else object


def _qvalues(pvalues: pd.Series) -> pd.Series:
    from scipy.stats import false_discovery_control  # slow to import, and needed only here

    tested = pvalues.dropna()
    return pd.Series(false_discovery_control(tested.to_numpy()), tested.index, dtype=float)
