"""A pricer for each instrument, and the pricers that turn the moves of risk factors into gains."""
