"""Gaussian and t copulas: marginals, dependence, and simulation in bounded memory."""
