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
from gradcp.outputs.wording import rounded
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

    def refine(self, level: float = 0.9, change: str = "first") -> Refinement:
        """Estimate where a change began, with a two-sided interval and the move's size.

        This second stage is gradcp's, not Vogt and Dette's, and it assumes a shape: the feature
        leaves its level with a jump, or like a power of time from 1/2 to 3. A variance or a
        spread is fitted on a logarithmic scale, which tolerates heavy tails. The interval is a
        credible one, so its level is an average over those shapes.

        The refined estimate passes the first one if the fit puts the onset more likely beyond it
        than not. `Refinement.warnings` says so. It also tells of a much larger move that starts
        later, and of data that may have no stable span, that fit none of the shapes or may start
        more slowly than all of them, or that look coarsely rounded or cut off at a detection limit.

        Parameters
        ----------
        level : float
            The interval's nominal coverage.
        change : {"first", "largest"}
            The change that ends the stable span, or the move that leads furthest from that span's
            level. Of several functions, "largest" takes the one that moves by the most standard
            deviations of its stable span (with ``standardize=False``, in its own units).

        Examples
        --------
        >>> import gradcp
        >>> result = gradcp.estimate(gradcp.datasets.load("hadcrut5"))
        >>> result.refine().onset <= result.onset < result.refine(change="largest").onset
        True
        """
        return refine.refine(self._evidence, level, self.settings, change)

    def plot(self, ax: Any = None, *, interval: Refinement | bool | None = None) -> "Axes":
        """Draw the data above the statistic and its thresholds, and return the upper axes.

        Of several columns it draws those that were dated. A line, season or covariates are fitted
        to the rows before the change shows, and carried on from there. For a feature other than
        the mean, the driver then replaces the data.

        Parameters
        ----------
        ax : matplotlib Axes or a pair of them, optional
            Where to draw. A single one is split in two.
        interval : Refinement or True, optional
            Draw this refinement's interval and fitted curve; True stands for ``self.refine()``.
        """
        refinement, fitted = refine.to_draw(interval, self)
        return plotting.plot_result(
            ax,
            clock=self._evidence.clock,
            stable=self._evidence.stable,
            statistic=self.statistic.to_numpy(),
            thresholds=(self.pilot_threshold, self.threshold),
            refinement=refinement,
            fitted=fitted,
            baseline=self._baseline,
            feature=self.settings["feature"],
            function=fitted.function if fitted else self._dated_function(),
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

    def _dated_function(self) -> int | None:
        """The leader's number. An older pickle knows its name at most."""
        if self.leader is None:
            return None
        if self._evidence.exponents is None:
            return int(self.settings["functions"].index(self.leader))
        return self._evidence.leader

    def _describe_change(self) -> list[str]:
        clock, feature = self._evidence.clock, self.settings["feature"]
        when, verdict = clock.phrase(self.onset), self._describe_pvalue()
        if self.settings["threshold"] is not None:
            verdict = f"at the given threshold; the usual test has {verdict}"
        if clock.backward:
            date = f"The {feature} was not yet stable before {when} ({verdict})."
            lines = [f"{date} The change may have ended later.", *self._describe_leader("last")]
        else:
            date = f"The change in the {feature} had begun by {when} ({verdict})."
            lines = [f"{date} It may have started earlier.", *self._describe_leader("first")]
        return [*lines, self._describe_move()]

    def _describe_move(self) -> str:
        """How far the driver lay from its stable level, on the other side of the date."""
        evidence, clock = self._evidence, self._evidence.clock
        before = clock.position(evidence.stable)
        sides = [(before, "before"), (len(self.statistic) - before, "from then on")]
        (rows, side), (other_rows, other_side) = sides[:: -1 if clock.backward else 1]
        stable = f"the {rows} observation{'' if rows == 1 else 's'} {side}"
        other = f"the {other_rows} {other_side}"
        alone = len(self.settings["functions"]) == 1
        it = "It" if alone else f"The {self.driver} moved most. It"
        higher = (self.trend == "up") != clock.backward
        level, distance = evidence.level_and_distance()

        if self._baseline is not None:
            turn = f"left it {'upwards' if higher else 'downwards'}"
            if clock.backward:
                turn = f"had come to it from {'above' if higher else 'below'}"
            text = f"{it} followed its baseline over {stable}, and {turn}."
            if distance is None:
                return text
            away = f"{rounded(abs(distance))} {'above' if distance > 0 else 'below'}"
            return f"{text} Over {other} it averaged {away} that baseline."
        direction = "higher" if higher else "lower"
        if level is None or distance is None:
            return f"{it} was stable over {stable}, and {direction} on average over {other}."
        return (
            f"{it} averaged {rounded(level)} over {stable}, and was {direction} by "
            f"{rounded(abs(distance))} over {other}."
        )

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
