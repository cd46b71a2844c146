faults:
  - what: a set's own entropy is taken for that of the other terminals
    file: converse/weights.py
    old: entropy(table, set(terminals) - set(part), EVE)
    new: entropy(table, part, EVE)
  - what: the search over the input leaves out what the receivers must say
    file: converse/bounds.py
    old: -hidden])
    new: 0 * hidden])
variations:
  - {alphabet_sizes: [2, 2, 2, 2, 2, 1], eve_flip: 0, seed: 2}
  - {alphabet_sizes: [2, 2, 2], transitions: [[1, 0, 0, 0], [0, 0, 0, 1]], eve_flip: 0.8, seed: 3}
