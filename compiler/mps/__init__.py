"""Matrix product states, and the circuits that prepare them."""
