faults:
  - what: the rate is 2% too high
    file: gaussian/allocation.py
    old: Allocation(bits_per_nat(channel) * nats, powers)
    new: Allocation(1.02 * bits_per_nat(channel) * nats, powers)
  - what: a layer's weight is the chance of decoding it, with no regard to Eve
    file: gaussian/channel.py
    old: return decode_chances(channel) * eve_miss_chances(channel)
    new: return decode_chances(channel)
variations:
  - {lowest_db: -100, highest_db: 100, powers: [1e-6, 1, 1e6], points: 20}
  - {lowest_db: 3, highest_db: 3.01, probabilities: [0.5, 0, 0.5], powers: 2, points: 2}
