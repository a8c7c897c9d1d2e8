"""What the lecturer marks against: the truth, beside the reference analysis."""

from matplotlib.figure import Figure

from .analysis import THRESHOLD, Analysis


def row(analysis: Analysis) -> dict[str, object]:
    """One student's line of the key."""
    record, refined = analysis.record, analysis.refined
    first, last = refined.onset_interval or (None, None)
    size = f"{record.size:+.2f}"
    if record.question.feature == "variability":
        size = f"times {record.size:.2f}"
    code = analysis.code.replace("\n", "; ")
    return {
        "column": record.question.column,
        "feature": record.question.feature,
        "direction": record.question.direction,
        "true onset": record.onset,
        "shape": record.shape,
        "months of change": record.duration,
        "size": size,
        "noise": record.noise,
        "nuisance": record.nuisance,
        "slips": " ".join(map(str, record.slips)),
        "reference bound": analysis.result.onset,
        "reference date": refined.onset,
        "reference from": first,
        "reference to": last,
        "reference covers": "yes" if analysis.scores()["interval covers"] else "no",
        "reference code": f"{code}  # with {THRESHOLD}",
    }


def figure(analysis: Analysis) -> Figure:
    """The reference analysis's own plot, with the true onset added."""
    canvas = Figure(figsize=(7, 4.6), dpi=110, layout="constrained")
    top = analysis.result.plot(canvas.subplots(), interval=analysis.refined)
    truth = analysis.record.onset
    top.axvline(truth.to_timestamp(), color="black", ls=":")
    title = f"True onset (black dots): {truth}. The dates use {THRESHOLD}."
    canvas.suptitle(title, fontsize=9)
    return canvas
