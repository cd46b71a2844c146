faults:
  - what: only the two ends of the split are tried
    file: beyond/combined.py
    old: "[*_local_optima(channel, rule, terms, boundaries), 0.0]"
    new: "[0.0]"
variations:
  - {gains_db: [20, 50], probabilities: [0.62, 0.38]}
  - {gains_db: [-100, 0, 100], probabilities: [0.9, 0, 0.1], power: 1e6, eve_advantage_db: -30, terminals: 1000}
  - {gains_db: 7, power: 1e-9, terminals: 2}
