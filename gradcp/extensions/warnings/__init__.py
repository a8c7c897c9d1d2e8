"""Warnings for data that look outside the theory. They are rules of thumb.

diagnostics  the checks for gaps, random walks and outliers, and which warning to give
advice       the words of each, with a remedy that fits the call
notes        a warning's text with its code
cycles       the period of a season
clustering   whether volatility comes in clusters
"""
