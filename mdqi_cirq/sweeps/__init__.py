"""Many compilations and samplings, each stored as it ends."""
