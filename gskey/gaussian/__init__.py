"""The state-dependent Gaussian broadcast channel: the paper's bounds and power allocation."""
