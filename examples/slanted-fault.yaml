# A vertical section through two units that were meshed on their own (slanted-fault.geo):
# triangles in the footwall, coarser quadrilaterals in the hanging wall. Water enters from the
# west, crosses the fault and leaks into a river bed at the top.
title: A slanted fault between two separately meshed units
constants:
  dip: -20*pi/180 # of the sandstone's beds
  along: 800 mD
  across: 80 mD
blocks:
  - name: footwall
    mesh: slanted-fault.msh
    group: sandstone
    permeability:
      - [along*cos(dip)^2 + across*sin(dip)^2, (along - across)*sin(dip)*cos(dip)]
      - [(along - across)*sin(dip)*cos(dip), along*sin(dip)^2 + across*cos(dip)^2]
  - name: hanging-wall
    mesh: slanted-fault.msh
    group: siltstone
    permeability: [120 mD, 30 mD]
scheme: rt1
viscosity: 1 cP
boundary:
  upland: {pressure: 2 bar}
  river: {leakage: {pressure: 0, coefficient: 5 mD/(1 cP*2 m)}}
probes:
  fault: [490, 150]
