"""The paper's theory: optimal amplitudes and the score that they give."""
