"""The content of input files, for the readers' tests."""

import io


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def saved(write, *arguments, **options):
    """The bytes that a function such as `numpy.save` writes."""
    write(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()
