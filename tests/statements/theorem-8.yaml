faults:
  - what: Eve's noise is left out
    file: gaussian/bounds.py
    old: (1 + snrs[None, :])
    new: (snrs[None, :])
  - what: the bound is 2% too high
    file: gaussian/bounds.py
    old: return bits_per_nat(channel) * float(nats)
    new: return 1.02 * bits_per_nat(channel) * float(nats)
variations:
  - {gains_db: [-100, 0, 0.000001, 100], probabilities: [0.1, 0, 0.4, 0.5], power: 1e6}
  - {gains_db: 7, power: 0, is_complex: true}
