"""Covariance and correlation matrices: estimation, repair, roots and simulation."""
