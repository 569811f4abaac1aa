"""The GARCH family: a compiled GARCH(1,1), and the wider models on arch's likelihoods."""
