faults:
  - what: the minimum over the receivers is inside the sum
    file: deterministic/channel.py
    old: layer_rates(channel).sum(axis=1).min()
    new: layer_rates(channel).min(axis=0).sum()
  - what: Eve is given the first receiver's law
    file: deterministic/channel.py
    old: channel.eve_probabilities[:-1].cumsum()
    new: channel.probabilities[0, :-1].cumsum()
variations:
  - {ranks: [0, 1, 1, 2], probabilities: [0.3, 0, 0.2, 0.5], field_order: 4, terminals: 3, packets: 5000, seed: 2}
  - ranks: [1, 3]
    probabilities: [1, 0]
    terminals: 2
    packets: 1000
    epsilon: 0.5
    receiver_probabilities: [[0, 1], [0.5, 0.5], [0.2, 0.8]]
    eve_probabilities: [1, 0]
    seed: 3
