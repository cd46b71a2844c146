faults:
  - what: the margin is removed
    file: erasure/margin.py
    old: return self.least + int(np.count_nonzero(self.tails() > risk * _ROUNDING_GUARD))
    new: return 0
  - what: the key is cut short without being hashed
    file: erasure/terminals.py
    old: rows = coder.subtract(rows[:length], coder.hash(rows[length:], length, transcript.seed))
    new: rows = rows[:length]
  - what: receivers ignore the z-packets
    file: erasure/terminals.py
    old: 'rows[: len(public)] = coder.subtract(rows[: len(public)], public)'
    new: pass
variations:
  - {terminals: 2, packets: 10, loss: 0, eve_loss: 1, trials: 20, seed: 2}
  - {terminals: 4, packets: 100, loss: 1, eve_loss: 0, trials: 20, seed: 3}
  - {terminals: 9, packets: 1500, loss: 0.2, eve_loss: 0.7, audit_packets: 80, trials: 50, seed: 4}
