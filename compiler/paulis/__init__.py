"""The Clifford parts of Hamiltonian DQI (section 7 of the paper)."""
