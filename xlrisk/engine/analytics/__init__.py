"""Questions about a portfolio: attribution, stress, comparisons of methods, regressions and charts."""
