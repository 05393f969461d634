"""One `Target` for each Google device, and for a user's own grid."""
