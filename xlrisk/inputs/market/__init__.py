"""A market history: prices, exchange rates, curves, spreads and volatilities."""
