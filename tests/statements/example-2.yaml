faults:
  - what: a layer's rate ignores the interference from the layers above it
    file: gaussian/allocation.py
    old: (1.0 + gains[k + 1] * bottom) * (1.0 + gains[k] * top)
    new: 1.0 + gains[k] * top
variations:
  - {lowest_db: -100, highest_db: 100, power: 1e6, points: 9}
  - {lowest_db: 0, highest_db: 0.5, power: 1e-6, points: 2}
