# All that building and testing need:  conda env create -f environment.yml
# ./run reads the lists below by their headings.
name: gr-hilbert
channels:
  - conda-forge
  - nodefaults
dependencies:
  # build
  - gnuradio >=3.10.12,<3.11
  - qwt 6.3.0 *_0 # later builds are for Qt 6, and GNU Radio's widgets for Qt 5
  - pybind11 # GNU Radio's package chooses the version
  - libboost-devel
  - libhwy
  - fftw
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  - scipy
  - pysoundfile
  - matplotlib-base
  # test
  - pip
  - pytest
  - pytest-xdist
  - hypothesis
