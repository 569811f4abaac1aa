"""The correlation workbench template."""
