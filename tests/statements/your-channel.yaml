faults:
  - what: the measured channel is real, so a hertz carries half of what it should
    file: measurements/states.py
    old: is_complex=True
    new: is_complex=False
  - what: the SNRs are rounded down
    file: measurements/states.py
    old: .round(6) + 0.5)
    new: .round(6))
variations:
  - {terminals: 2, power: 0, step_db: 20, bandwidth: 125e3, seed: 2}
  - {terminals: 100, power: 1e6, step_db: 5, bandwidth: 1e12, seed: 3}
