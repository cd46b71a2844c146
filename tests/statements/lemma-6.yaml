faults:
  - what: the repaired bound keeps the factor m
    file: erasure/concentration.py
    old: return np.exp(-self._exponent(gamma) / 3)
    new: return np.exp(-self.terminals * self._exponent(gamma) / 3)
  - what: the exact tail is off by one packet
    file: erasure/concentration.py
    old: np.minimum(least - 1, missed)
    new: np.minimum(least, missed)
variations:
  - {packets: 1, terminals: 2, loss: 0, eve_loss: 1, deviation: 1, trials: 100, seed: 2}
  - {packets: 2000, terminals: 3, loss: 0.999, eve_loss: 0.001, trials: 500, seed: 3}
  - {packets: 400, terminals: 5, loss: 0.5, eve_loss: 0.5, deviation: 1, trials: 5000, seed: 4}
