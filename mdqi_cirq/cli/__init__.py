"""The `mdqi` command."""
