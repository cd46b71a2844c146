# conda supplies Python and make. The rest is what `make book` installs, at the same pins.
name: gskey
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - make
  - pip:
      - -c constraints.txt
      - -e .[book]
