# Binder reads this file and ignores the top-level one. The package is installed in postBuild.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
