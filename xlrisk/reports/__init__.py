"""Workbooks: a kit that any report uses, and a folder for each report. `templates` lists those that ship."""
