faults:
  - what: only the first receiver is counted
    file: converse/bounds.py
    old: return _weakest_receiver([_marginal(table, (j,)) for j in range(1, table.ndim - 1)])
    new: return _weakest_receiver([_marginal(table, (1,))])
  - what: Eve's noise is counted as the receiver's
    file: converse/bounds.py
    old: _row_entropies(m) - _row_entropies(m.sum(axis=1))
    new: _row_entropies(m)
variations:
  - {noise: [0.5, 0.5], eve_noise: 0.5, trials: 4, seed: 2}
  - {noise: [0, 1, 0.3, 0.9], eve_noise: 1, trials: 2, seed: 3}
  - {noise: 0.1, eve_noise: 0.2, trials: 1, seed: 4}
