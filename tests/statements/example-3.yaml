faults:
  - what: the rate is 2% too low
    file: gaussian/allocation.py
    old: Allocation(bits_per_nat(channel) * nats, powers)
    new: Allocation(0.98 * bits_per_nat(channel) * nats, powers)
variations:
  - {gains_db: [-100, -3, 0, 40, 100], probabilities: [0, 0.2, 0.3, 0.5, 0], powers: [1e-6, 1e6, 3]}
  - {gains_db: [0, 1], powers: 5}
