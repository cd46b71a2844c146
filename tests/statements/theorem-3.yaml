faults:
  - what: Case 2 takes the negative root
    file: gaussian/kkt.py
    old: return max(half / square, constant / half)
    new: return abs(min(half / square, constant / half))
  - what: the envelope never drops a layer that it has kept
    file: gaussian/envelope.py
    old: "if top < tops[-1]:"
    new: "if (top := min(top, tops[-1], 1e30)) >= 0:"
variations:
  - {gains_db: -5..30, power: 100, trials: 30, seed: 2}
  - {gains_db: [-100, 100], probabilities: [1, 0], power: 1e-6, trials: 30, seed: 3}
