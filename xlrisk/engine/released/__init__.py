"""The module paths and classes of earlier releases. No other product code uses them."""
