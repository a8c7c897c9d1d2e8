"""Draw the README's figure: python tools/readme_figure.py (part of make outputs)."""

from notebooks import BOOK

import gradcp

figure = gradcp.estimate(gradcp.datasets.load("hadcrut5")).plot(interval=True).figure
figure.set_size_inches(8, 3.8)
figure.savefig(BOOK / "_static" / "warming.png", dpi=100)
