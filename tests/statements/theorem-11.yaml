faults:
  - what: the best receiver sets the capacity
    file: erasure/capacity.py
    old: 0.0, 1.0).max())
    new: 0.0, 1.0).min())
  - what: the margin is not taken off the key
    file: erasure/plan.py
    old: return max(self.shared - self.margin - self.slack, 0)
    new: return max(self.shared - self.slack, 0)
variations:
  - {terminals: 4, packets: 1, loss: 1, eve_loss: 0, receiver_losses: [1, 0], seed: 2}
  - {terminals: 2, packets: 50, loss: 0, eve_loss: 1, receiver_losses: [0], epsilon: 0.5, seed: 3}
  - {terminals: 9, packets: 3000, loss: 0.2, eve_loss: 0.1, epsilon: 1e-30, seed: 4}
