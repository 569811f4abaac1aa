"""Distributions of a loss, which answer VaR and ES, and the rules that carry them over a horizon."""
