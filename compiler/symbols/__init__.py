"""Gates on one symbol of F_p: the superposition of its values, and its Fourier transform."""
