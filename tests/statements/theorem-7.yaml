faults:
  - what: the margin ignores that a layer's symbols are heard together
    file: deterministic/plan.py
    old: margin += width * exposure(
    new: margin += exposure(
  - what: the last hash discards nothing for the margin
    file: deterministic/plan.py
    old: math.ceil((margin + slack) / group)
    new: math.ceil(slack / group)
  - what: cells are cut short instead of hashed
    file: deterministic/terminals.py
    old: np.asarray(_hashed(symbols, size, seed, coder))
    new: np.asarray(symbols[:size])
variations:
  - {ranks: [0, 1, 2], field_order: 9, terminals: 2, packets: 150, seed: 2}
  - {ranks: [1, 2, 2, 5], probabilities: [0.4, 0, 0.1, 0.5], field_order: 4, terminals: 4, packets: 150, seed: 3}
  - {ranks: [0, 1], probabilities: [0, 1], packets: 1, epsilon: 1e-30, seed: 4}
