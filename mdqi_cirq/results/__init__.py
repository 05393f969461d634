"""What the functions return, and the folders that it is saved in."""
