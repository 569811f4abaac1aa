"""From a portfolio and a method to a loss in money, over a horizon."""
