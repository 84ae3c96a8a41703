"""What the tests and the benchmarks both use: servers, a browser, synthetic inputs and plain solvers."""
