faults:
  - what: the degrees of freedom take the exponents, not their steps
    file: gaussian/freedom.py
    old: self.weights @ np.diff(self.exponents)
    new: self.weights @ self.exponents[1:]
  - what: each level is set for the state below
    file: gaussian/freedom.py
    old: np.minimum(self._log_power, -gains)
    new: np.minimum(self._log_power, -np.roll(gains, 1))
variations:
  - {exponents: [0.001, 0.002, 100], probabilities: [0.2, 0, 0.8], power: 1e-6, largest_db: 1e9}
  - {exponents: [1, 1.1], probabilities: [0, 1], power: 1e6, largest_db: 10}
