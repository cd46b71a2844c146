faults:
  - what: a layer's dimension is taken to be its state's rank
    file: deterministic/channel.py
    old: np.diff(valid_channel(channel).ranks)
    new: valid_channel(channel).ranks[1:]
  - what: the bound is 2% too high
    file: deterministic/channel.py
    old: return float(layer_rates(channel).sum(axis=1).min())
    new: return 1.02 * float(layer_rates(channel).sum(axis=1).min())
variations:
  - {ranks: [0, 1, 1, 2], probabilities: [0.1, 0, 0.5, 0.4], field_order: 4, trials: 10, seed: 2}
  - {ranks: [1, 3], probabilities: [1, 0], field_order: 3, trials: 1, seed: 3}
