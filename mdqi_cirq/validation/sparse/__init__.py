"""The sparse-state verifier, which has no limit on width. docs/validation.md explains it."""
