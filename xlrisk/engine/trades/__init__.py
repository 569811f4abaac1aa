"""Books of trades, priced again in full in every scenario."""
