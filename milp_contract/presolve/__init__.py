"""Rules that narrow down what an answer can contract, merge and save."""
