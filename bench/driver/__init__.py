"""What the suites share: inputs, ways to run the solvers, and tables."""
