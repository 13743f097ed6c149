# For conda users: conda env create -f environment.yml && conda activate gcbmonitor
# Every version comes from binder/requirements.txt, as it does for make and for Binder.
name: gcbmonitor
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r binder/requirements.txt
      - jupyterlab
      - jupytext
      - papermill
      - nbval
      - numpy
      - pandas
      - scipy
      - statsmodels
      - seaborn
      - -e .
