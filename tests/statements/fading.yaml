faults:
  - what: the Rayleigh amplitude is taken for the power gain
    file: gaussian/fading.py
    old: stats.expon.ppf(shares)
    new: stats.rayleigh.ppf(shares)
variations:
  - {law: rician, shape: 100, states: 9, power: 1e6, terminals: 6, seed: 2}
  - {law: lognormal, shape: 0, states: 1, power: 1e-6, terminals: 2, seed: 3}
