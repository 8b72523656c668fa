# Model 2 of the tenth SPE comparative solution project (Christie and Blunt), 1.1 million cells.
# The data is published at https://www.spe.org/web/csp/datasets/set02.htm. Put its spe_perm.dat
# beside this file, or name any copy, gzipped or not, with --set permeability.file=PATH.
title: SPE10 model 2
blocks:
  - {name: reservoir, box: [[0, 0, 0], [1200 ft, 2200 ft, 170 ft]], cells: [60, 220, 85]}
permeability: {file: spe_perm.dat, unit: mD, flip: [z]}
viscosity: 0.3 cP
boundary:
  xmin: {pressure: 6000 psi}
  xmax: {pressure: 4000 psi}
expect: # a conforming solve by algebraic multigrid gives 21272.169 in the file's units
  outflow.xmax: {value: 21272.169 mD*ft*2000 psi/(0.3 cP), within: 1e-6}
