"""A chapter's qualitative sentences, as conditions on its variables.

    @after("39ff5148")
    def break_detector(one_break, samples, ONSET):
        claim(one_break(samples["ramp"]) > ONSET + 0.07, "On the ramp it is far too late.")

Such a check runs right after the cell with that id. Its arguments are the chapter's variables of
the same names. It must not change them, nor draw from the chapter's generators.
"""

import contextlib
import inspect
import json
import runpy
import traceback
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).resolve().parent
_verdicts = []


def after(cell):
    """Mark a function as a check to be run after the code cell with this id."""

    def mark(check):
        check.cell = cell
        return check

    return mark


def claim(condition, sentence):
    """The sentence is true if the condition is, or every element of it."""
    if np.size(condition) == 0:
        raise ValueError(f"The condition is empty, so it checks nothing: {sentence}")
    _verdicts.append((bool(np.all(condition)), " ".join(sentence.split())))


def file_of(notebook):
    """Where a notebook's claims are: those of 03-time-variation.ipynb in ch03.py."""
    number = notebook.stem.split("-")[0]
    if number.isupper():
        return FOLDER / f"appendix_{number.lower()}.py"
    number = number if number.isdecimal() else "00"
    return FOLDER / f"ch{number}.py"


def read(file):
    """The names in a file of claims."""
    return runpy.run_path(str(file))


def checks(file):
    """The checks in a file of claims, by name."""
    found = read(file).items()
    return {name: f for name, f in found if inspect.isfunction(f) and hasattr(f, "cell")}


def evaluate(file, name, variables):
    """Run one check on a chapter's variables. In JSON: how many claims it made, and its faults."""
    check, faults = checks(file)[name], []
    _verdicts.clear()
    try:
        wanted = inspect.signature(check).parameters
        if missing := [key for key in wanted if key not in variables]:
            raise NameError(f"The chapter has not defined {', '.join(missing)} by this cell.")
        with contextlib.redirect_stdout(None):
            check(**{key: variables[key] for key in wanted})
        if not _verdicts:
            faults.append(f"{name} claims nothing.")
    except Exception as error:
        faults.append(f"{name} failed: {traceback.format_exception_only(error)[-1].strip()}")
    faults += [f"False claim: {sentence}" for true, sentence in _verdicts if not true]
    return json.dumps({"claims": len(_verdicts), "faults": faults})


def request(file, name):
    """Code for a chapter's kernel that prints `evaluate`'s answer, and leaves no name behind."""
    program = (
        f"import sys; sys.path.insert(0, {str(FOLDER.parent.parent)!r})\n"
        "from tests.chapters.claims import evaluate\n"
        f"print(evaluate({str(file)!r}, {name!r}, variables))"
    )
    return f"exec({program!r}, {{'variables': globals()}})"


def lost(name, cell):
    return f"{name} follows the code cell {cell}, which is gone. Give it another cell's id."
