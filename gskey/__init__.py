"""Group secret key agreement over state-dependent broadcast channels (arXiv:1604.02380)."""

__version__ = "0.1.0"
