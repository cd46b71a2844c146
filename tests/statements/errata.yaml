faults:
  - what: the printed scheme's leak counts one packet too many
    file: erasure/baselines.py
    old: (drawn - np.arange(drawn))
    new: (drawn + 1 - np.arange(drawn))
variations:
  - {seed: 2}
  - {seed: 3}
