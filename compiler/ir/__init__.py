"""The circuit representations that passes hand to each other."""
