"""Reports for machines and summaries for people."""
