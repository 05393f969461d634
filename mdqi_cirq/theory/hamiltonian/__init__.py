"""The polynomial, the reference state and the Gibbs state of Hamiltonian DQI."""
