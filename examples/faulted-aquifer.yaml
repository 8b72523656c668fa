# A confined aquifer that a fault has thrown down by 12 m, so that its halves touch over only 18 m.
# Each half has its own grid. Water comes from the upland in the west and leaks up into a lake, and
# a well pumps from each side. Pressures are ρg(head − z), with z pointing up.
title: Pumping from a faulted aquifer
constants:
  weight: 1000*9.81
  upland_head: 55 m
  lake_head: 48 m
blocks:
  - name: footwall
    box: [[0, 0, 0], [1.2 km, 1 km, 30 m]]
    cells: [30, 25, 5]
    permeability: [12 darcy, 12 darcy, 1 darcy]
  - name: hanging-wall
    box: [[1.2 km, 0, -12 m], [2 km, 1 km, 18 m]]
    cells: [32, 40, 6]
    permeability: [4 darcy, 4 darcy, 0.5 darcy]
viscosity: 1.1 cP
density: 1000
gravity: [0, 0, -9.81]
boundary:
  xmin: {pressure: weight*(upland_head - z)}
  lake: # through 3 m of clay
    where: z > 17.9 and (x - 1750)^2 + (y - 500)^2 < 200^2
    leakage: {pressure: weight*(lake_head - z), coefficient: 5 mD/(1.1 cP*3 m)}
wells:
  town: {at: [700, 300], z: [0, 18], radius: 15 cm, rate: -600/day}
  farm: {at: [1410, 810], radius: 10 cm, skin: 2, pressure: weight*46 m, datum: 0}
probes:
  piezometer: [1180, 500, 15]
expect: # the lake must go on gaining water, and the town's well must not fall dry
  outflow.lake: {min: 0}
  wells.town.pressure: {min: 0}
