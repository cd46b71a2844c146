faults:
  - what: bound D counts each audience as a share of one receiver too few
    file: beyond/adaptive.py
    old: weights = audiences * (bits_per_nat(channel) / rule.receivers)
    new: weights = audiences * (bits_per_nat(channel) / (rule.receivers - 1))
variations:
  - {terminals: 2, power: 1e-6, seed: 2}
  - {terminals: 2, power: 1e6, gains_db: [-100, 0, 7], probabilities: [0.5, 0, 0.5], seed: 3}
