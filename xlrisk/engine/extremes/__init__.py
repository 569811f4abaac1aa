"""Extreme value theory. Everything here describes losses, and a shape above 0 is a heavy tail."""
