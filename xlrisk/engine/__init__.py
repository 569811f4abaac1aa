"""The mathematics, on float arrays. It knows nothing of Excel, files or option text."""
