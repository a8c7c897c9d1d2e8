"""The default thresholds, for ``lags="auto"``. Appendix E derives them. Start with `default`.

default    the whole rule: estimate the noise, test, and date the change
spans      the noise level of each span that starts at the first row
memory     its inflation factor for autocorrelation, by model averaging
models     the ARMA(1,1) models that are averaged
bursts     winsorising, so that a burst in a variance does not count as its own noise
detection  the test, which judges each span by its own noise level
dating     the paper's second step, with the noise of the rows before the change
"""
