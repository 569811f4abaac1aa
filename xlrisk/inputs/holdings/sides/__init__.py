"""Which way each line is held: long or short, or paying or receiving fixed."""
