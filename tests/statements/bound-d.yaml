faults:
  - what: a layer's audience leaves out the receivers in stronger states
    file: beyond/adaptive.py
    old: np.take_along_axis(counts[:, ::-1].cumsum(axis=1)[:, ::-1], present, axis=1)
    new: np.take_along_axis(counts, present, axis=1)
variations:
  - {gains_db: [-100, 0, 100], probabilities: [0.9, 0, 0.1], power: 1e6, eve_advantage_db: -30, terminals: 12, seed: 2}
  - {gains_db: 7, power: 0, terminals: 2, seed: 3}
