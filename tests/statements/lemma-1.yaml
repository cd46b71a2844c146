faults:
  - what: the root's denominator takes the wrong gain
    file: gaussian/roots.py
    old: channel.gains[2:] * beta
    new: channel.gains[1:-1] * beta
variations:
  - {gains_db: -5..30, power: 0.1, trials: 100, seed: 2}
  - {gains_db: [-100, 0, 100], probabilities: [0, 1, 0], power: 1e6, trials: 100, seed: 3}
