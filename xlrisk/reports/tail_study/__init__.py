"""The tail study template."""
