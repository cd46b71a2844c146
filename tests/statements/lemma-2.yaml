faults:
  - what: case 2 gives the power to the wrong layer
    file: gaussian/roots.py
    old: case, inner = 2, power
    new: case, inner = 2, 0.0
variations:
  - {gains_db: [0, 1, 4], probabilities: [0.6, 0.3, 0.1], power: 1e6}
  - {gains_db: [-100, 99, 100], probabilities: [0, 1, 0], power: 1e-6}
