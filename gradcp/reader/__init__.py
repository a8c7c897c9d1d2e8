"""From a file as its publisher ships it to a time series.

``files`` turns bytes into rows of text, ``layout`` finds the table among them, ``values`` and
``timeline`` read its columns, and ``assemble`` joins the two. ``cells`` knows how one number or
date may be spelt.
"""

from gradcp.reader.assemble import read_series

__all__ = ["read_series"]
