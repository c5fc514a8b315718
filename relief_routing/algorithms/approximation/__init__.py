"""Xu and Xu, "Approximation Algorithms for Min-max Capacitated Path Covers" (CATS 2010).

The modules follow the paper's numbering and use its symbols. Comments that begin with "Mended"
mark where its text, taken to the letter, goes wrong.
"""
