"""The deterministic broadcast channel: its layers, its capacity and the layered protocol."""
