"""The answer, with its summary and its notebook view."""

import copy
import html
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import pandas as pd

from gradcp import refine, series
from gradcp.extensions.baseline import regression as baseline
from gradcp.extensions.noise import spans
from gradcp.extensions.warnings.notes import with_codes
from gradcp.inputs import time_labels
from gradcp.method import FloatArray
from gradcp.outputs import plotting
from gradcp.refine import Evidence, Refinement

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Baseline(NamedTuple):
    """What the figure shows if the stable span follows more than a constant."""

    sample: series.Sample  # the data, or the function that moved most
    fitted: FloatArray  # in the shape of its values
    split: int  # the fit is to the rows before this one (backward: from it on)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What `estimate` found. It is frozen and can be pickled.

    Attributes
    ----------
    detected : bool
        Whether any time variation was found.
    u0 : float
        The estimate as a share of the rows used, counted from the oldest, also backward. When
        nothing is detected it is 1.0 (backward: 0.0).
    index : int or None
        ``x[:index]`` is the stable span (backward: ``x[index:]``), in the caller's rows.
    onset : label or None
        The time label at `index`; for an array, the position.
    pvalue : float
        For "the feature is constant throughout". A simulated one is at least 1 / (n_sim + 1).
    pilot : float
        The first step's estimate, on the scale of `u0`.
    pilot_threshold : float
        The first step's threshold.
    threshold : float
        The second step's threshold, which gives `u0`.
    statistic : pandas.Series
        sqrt(T) times the measure of time variation, on the thresholds' scale. Of several functions
        the default dates by the `leader`, and scales the others down, so that they reach
        `threshold` only where its test rejects them.
    driver : str or None
        The function of the family that moved most.
    leader : str or None
        The function that set the date: the first to pass `threshold`. An older pickle did not
        record it, and has None if there are several functions.
    trend : {"up", "down"} or None
        Whether the driver's average is higher or lower after `onset` than before, also backward.
        With a line, season or covariates, "up" is a departure above them (backward: from below).
    settings : dict
        Every choice made, the automatic ones too.
    warnings : tuple of str
        The text of each `DataWarning` that the data gave rise to.
    codes : tuple of str
        A short, fixed word for each warning, in the same order, for programs to act on.
    """

    detected: bool
    u0: float
    index: int | None
    onset: Any
    pvalue: float
    pilot: float
    pilot_threshold: float
    threshold: float
    statistic: pd.Series
    driver: str | None
    trend: str | None
    settings: dict[str, Any]
    warnings: tuple[str, ...]
    _evidence: Evidence = field(repr=False)
    _baseline: Baseline | None = field(default=None, repr=False)
    leader: str | None = None
    codes: tuple[str, ...] = ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle. Older ones lack the codes and the leader; a lone function is its own."""
        alone = len(state["settings"]["functions"]) == 1
        vars(self).update({"leader": state["driver"] if alone else None} | with_codes(state))

    def summary(self) -> str:
        """The answer in plain words."""
        lines = self._describe_change() if self.detected else self._describe_no_change()
        if self.detected and self.settings["threshold"] is None:
            lines += self._describe_memory()
        if self._baseline is not None:
            lines += self._describe_baseline()
        return "\n".join(lines + [f"Warning: {note}" for note in self.warnings])

    def refine(self, level: float = 0.9) -> Refinement:
        """Move the estimate back towards the onset, and give a two-sided interval.

        This second stage is gradcp's, not Vogt and Dette's, and it assumes a shape: the feature
        leaves its level with a jump, or like a power of time from 1/2 to 3. A variance or a
        spread is fitted on a logarithmic scale, which tolerates heavy tails.

        The refined estimate passes the first one if the fit puts the onset more likely beyond it
        than not. `Refinement.warnings` says so. It also tells of data that may have no stable span,
        that fit none of the shapes or may start more slowly than all of them, or that look coarsely
        rounded or cut off at a detection limit.

        Parameters
        ----------
        level : float
            The interval's nominal coverage.

        Examples
        --------
        >>> import gradcp
        >>> result = gradcp.estimate(gradcp.datasets.load("hadcrut5"))
        >>> result.refine().onset <= result.onset
        True
        """
        return refine.refine(self._evidence, level, self.settings)

    def plot(self, ax: Any = None, *, interval: Refinement | bool | None = None) -> "Axes":
        """Draw the data above the statistic and its thresholds, and return the upper axes.

        A line, season or covariates are fitted to the rows before the change shows, and carried on
        from there. For a feature other than the mean, the driver then replaces the data.

        Parameters
        ----------
        ax : matplotlib Axes or a pair of them, optional
            Where to draw. A single one is split in two.
        interval : Refinement or True, optional
            Shade this refinement's interval; True stands for ``self.refine()``.
        """
        if not isinstance(interval, Refinement | bool | None):
            raise TypeError(f"interval must be True or the result of refine(); got {interval!r}.")
        return plotting.plot_result(
            ax,
            clock=self._evidence.clock,
            stable=self._evidence.stable,
            statistic=self.statistic.to_numpy(),
            thresholds=(self.pilot_threshold, self.threshold),
            refinement=self.refine() if interval is True else interval or None,
            baseline=self._baseline,
        )

    def to_dict(self) -> dict[str, Any]:
        """Every field but `statistic`, as values that ``json.dumps`` accepts."""
        names = "detected u0 index onset pvalue pilot pilot_threshold threshold driver trend"
        return {name: getattr(self, name) for name in names.split()} | {
            "onset": time_labels.jsonable(self.onset),
            "leader": self.leader,
            "observations": len(self.statistic),
            "settings": copy.deepcopy(self.settings),
            "warnings": list(self.warnings),
            "codes": list(self.codes),
        }

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"statistic": self._evidence.clock.sample.for_pickle(self.statistic)}

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        rows = {
            "data": ", ".join(self._evidence.clock.sample.names),
            "estimate (rescaled time)": f"{self.u0:.3f}",
            "pilot estimate": f"{self.pilot:.3f}",
            "threshold": f"{self.threshold:.3g}",
            "pilot threshold": f"{self.pilot_threshold:.3g}",
        }
        text = html.escape(self.summary()).replace("\n", "<br>")
        cells = "".join(
            f'<tr><th style="text-align: left">{name}</th><td>{html.escape(value)}</td></tr>'
            for name, value in rows.items()
        )
        # The two classes keep MathJax 2 and 3 away from a dollar sign in the user's names.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p>{text}</p><table>{cells}</table></div>'
        )

    def _describe_change(self) -> list[str]:
        clock, feature = self._evidence.clock, self.settings["feature"]
        total, before = len(self.statistic), clock.position(self._evidence.stable)
        when = clock.phrase(self.onset)
        moved, verdict = self._describe_move(), self._describe_verdict()
        if clock.backward:
            return [
                f"The {feature} was not yet stable before {when} (which leaves {total - before} "
                f"of {total} observations).",
                *self._describe_leader("last"),
                f"{'Just before' if self._baseline else 'Before'} that {moved}; {verdict}.",
                "The date errs on the early side: the change may have ended later.",
            ]
        return [
            f"The change in the {feature} had begun by {when} (after {before} of {total} "
            "observations).",
            *self._describe_leader("first"),
            f"{'By then' if self._baseline else 'From then on'} {moved}; {verdict}.",
            "The date errs on the late side: the change may have started earlier.",
        ]

    def _describe_move(self) -> str:
        alone = len(self.settings["functions"]) == 1
        higher = (self.trend == "up") != self._evidence.clock.backward
        if self._baseline is None:
            side = f"{'higher' if higher else 'lower'} on average"
        else:
            side = f"{'above' if higher else 'below'} its baseline"
        return f"it was {side}" if alone else f"the {self.driver} was {side} (the largest move)"

    def _describe_verdict(self) -> str:
        if self.settings["threshold"] is not None:
            return f"the threshold was given, and the usual test has {self._describe_pvalue()}"
        hypothesis = "constancy" if self._baseline is None else "one baseline"
        return f"{hypothesis} throughout is rejected ({self._describe_pvalue()})"

    def _describe_leader(self, order: str) -> list[str]:
        if self.leader in (None, self.driver):
            return []
        return [f"That date comes from the {self.leader}, the {order} that was seen to move."]

    def _describe_memory(self) -> list[str]:
        """The default's limit on memory, if it decided the verdict or is very short."""
        fragile = self.settings.get("fragile")
        if fragile is None:  # the paper's thresholds, or an older pickle
            return []
        rows = round(self.settings["bandwidth"] / 2 * self._evidence.clock.length)
        limit = f"The verdict assumes that the noise forgets its past within about {rows:,} rows."
        if fragile:
            return [f"{limit} Slower noise could explain these data."]
        if rows <= spans.MIN_ROWS:
            return [f"{limit} So short a limit lets correlated noise raise more false alarms."]
        return []

    def _describe_no_change(self) -> list[str]:
        rule = f"at alpha = {self.settings['alpha']:g}"
        if self.settings["threshold"] is not None:
            rule = "at the given threshold"
        return [
            f"No change found in the {self.settings['feature']} {rule} "
            f"({len(self.statistic)} observations, {self._describe_pvalue()}).",
            "A change that is small, or close to either end, may still have been missed.",
        ]

    def _describe_baseline(self) -> list[str]:
        lines = [f"Stable here means following a baseline: {baseline.describe(self.settings)}."]
        clock = self._evidence.clock
        burn_in = len(self.statistic) - clock.length
        if burn_in > len(self.statistic) / 10:
            lines.append(
                f"The {'last' if clock.backward else 'first'} {burn_in} rows only teach it: a "
                "change among them shows late, if at all, and no refined interval includes them."
            )
        return lines

    def _describe_pvalue(self) -> str:
        return "p < 0.001" if self.pvalue < 0.001 else f"p = {self.pvalue:.3f}"
