"""Group secret key agreement over state-dependent broadcast channels (arXiv:1604.02380).

The names in ``__all__`` are the stable interface. Each is imported on first use, so that Gaussian
work does not wait for galois.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_MODULES = {
    "inputs": ["InputError"],
    "gaussian.channel": ["GaussianChannel"],
    "gaussian.fading": ["fading_channel"],
    "gaussian.bounds": ["upper_bound", "layer_rates"],
    "gaussian.allocation": ["allocate", "allocate_many"],
    "gaussian.kkt": ["allocate_kkt"],
    "beyond.average_eve": ["average_eve_rate"],
    "beyond.reverse": ["reverse_rate"],
    "beyond.combined": ["combined_rate"],
    "beyond.adaptive": ["adaptive_rate"],
    "beyond.guard_gap": ["guard_gap_rate"],
    "erasure.capacity": ["erasure_capacity"],
    "erasure.protocol": ["agree"],
    "erasure.plan": ["key_length"],
    "erasure.leakage": ["leaked_packets"],
    "deterministic.channel": ["DeterministicChannel", "deterministic_capacity"],
    "deterministic.protocol": ["agree_layered"],
    "measurements.snr": ["read_snr"],
    "measurements.receptions": ["read_receptions"],
}
_HOME = {name: module for module, names in _MODULES.items() for name in names}
__all__ = list(_HOME)


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module 'gskey' has no attribute {name!r}")
    globals()[name] = value = getattr(import_module(f"gskey.{_HOME[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
