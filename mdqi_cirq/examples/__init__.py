"""Packaged programs, named on the command line as `example:NAME`."""
