"""Risk factors: today's market, its curves, and what they become in each scenario."""
