# Permeability and inactive cells from an Eclipse file. Water enters the upper sand in the west, and
# reaches a well in the lower sand only through a window in the shale.
title: Two sands and a shale from a GRDECL file
blocks:
  - {name: reservoir, box: [[0, 0, -2015], [500, 300, -2000]], cells: [10, 6, 3]}
# Eclipse lists the top layer first, and z points up here.
permeability: {file: lenses.grdecl, unit: mD, flip: [z]}
active: {file: lenses.grdecl, flip: [z]}
viscosity: 0.5 cP
boundary:
  xmin: {pressure: 210 bar}
wells:
  producer: {at: [425, 125], z: [-2015, -2010], radius: 10 cm, rate: -150/day}
expect:
  cells: {value: 99}
  outflow.xmin: {value: -150/day, within: 1e-9}
