"""The narrow Reed–Solomon decoder over GF(2^b), which fails rarely. docs/streaming.md describes its steps."""
