faults:
  - what: the counts understate the leak
    file: measurements/eavesdroppers.py
    old: most = [leak_bound(plan, [eve]) for eve in heard]
    new: most = [leak_bound(plan, [eve]) // 2 for eve in heard]
  - what: hindsight stops on the unsafe side
    file: measurements/eavesdroppers.py
    old: steps.index(low)
    new: steps.index(low) + 5
variations:
  - {group: [frank, Grace], eve_loss: 1, epsilon: 0.5, window: 200, seed: 2}
  - {group: Bob, eve_loss: 0, epsilon: 1e-100, window: 1, seed: 3}
