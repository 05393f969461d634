"""`python -m mdqi_cirq` is the `mdqi` command."""

from .cli.main import main

if __name__ == "__main__":
    main()
