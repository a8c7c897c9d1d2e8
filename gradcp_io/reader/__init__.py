"""From a file as its publisher ships it to a time series.

1. ``files`` unpacks the bytes; ``text``, ``workbooks`` and ``parquet`` make a ``grid`` of cells.
2. ``layout`` and ``header`` find the ``table`` in the grid, or ``sideways`` does if its times run
   across the page. ``selection`` keeps the rows of one series.
3. ``timeline`` finds the columns of times and ``dates`` reads them; ``columns`` and ``values`` do
   the same for the numbers.
4. ``assemble`` joins the two. ``each`` does so for all columns, and sets aside those that fail.

``cells`` knows how one number or date may be spelt. ``bulk`` has pandas read the plainest spellings
in blocks; it declines whatever else it meets, and so never changes an answer.
"""

from gradcp_io.reader.assemble import read_series

__all__ = ["read_series"]
