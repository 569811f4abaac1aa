"""Workbooks: the templates, the desk report, and the files that results are written to."""
