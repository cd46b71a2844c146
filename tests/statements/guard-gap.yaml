faults:
  - what: no pair between the innermost and the outermost is used
    file: beyond/guard_gap.py
    old: "if middle not in (inner, outer):"
    new: "if False:"
variations:
  - {gains_db: [-100, 0, 0.000001, 100], probabilities: [0.5, 0, 0.2, 0.3], power: 1e6, eve_advantage_db: -7}
  - {gains_db: 7, power: 0}
