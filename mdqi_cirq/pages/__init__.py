"""Self-contained HTML: report.html, sweep.html, and the same in a notebook."""
