"""The superposition of errors: joint block weights, then a Dicke ladder on each block."""
