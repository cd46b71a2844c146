faults:
  - what: the rows that read the layers are taken for their bases
    file: deterministic/layers.py
    old: dual = combinations_giving(identity, rows).T
    new: dual = rows
  - what: the layers meet only the printed conditions
    file: deterministic/layers.py
    old: tuple(dual[low:high] for low
    new: tuple(dual[low:high] + dual[0] * int(low > 0) for low
variations:
  - {matrices: [[[0, 0]], [[3, 7]], [[3, 7], [0, 0]], [[1, 0], [0, 1]]], field_order: 9, trials: 3, seed: 2}
  - {matrices: [[[0, 0, 0]], [[1, 2, 0], [0, 1, 1]]], field_order: 3, trials: 0, seed: 3}
