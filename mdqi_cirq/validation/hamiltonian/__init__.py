"""Validates the circuit of a Hamiltonian, whose output is the density matrix of its system."""
