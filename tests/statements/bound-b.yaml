faults:
  - what: Eve's Laplace transform is replaced by its complement
    file: beyond/reverse.py
    old: missed, _ = laplace_pair(snrs, channel.eve_probabilities, nodes)
    new: _, missed = laplace_pair(snrs, channel.eve_probabilities, nodes)
variations:
  - {gains_db: [-100, 0, 100], probabilities: [0.9, 0, 0.1], power: 1e6, eve_advantage_db: 30, terminals: 1000}
  - {gains_db: 7, power: 0, terminals: 2}
