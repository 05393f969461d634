"""Classical methods, run on the same instance as the quantum one."""
