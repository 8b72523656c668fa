title: Channel sands, offset by two faults
blocks:
  - {name: west, box: [[0, 0], [400, 360]], cells: [64, 60]}
  - {name: graben, box: [[400, -60], [760, 300]], cells: [31, 37]}
  - {name: east, box: [[760, 20], [1200, 380]], cells: [85, 71]}
permeability: 50 mD*exp(2*sin(y/24 + 1.8*sin(x/70)) + 1.5*cos(x/41 - y/53))
viscosity: 1 cP
boundary:
  xmin: {pressure: 5 bar}
  xmax: {pressure: 0}
