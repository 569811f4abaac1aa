"""The demo: the eight core functions on real prices."""
