"""The Excel add-in: its VBA, its builder, the COM entry point, and installation."""
