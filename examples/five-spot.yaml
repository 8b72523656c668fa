# One injector between four producers, in a closed square of uniform rock. Flows in 2D are per metre
# of thickness. By symmetry each producer takes a quarter.
title: A five-spot pattern
blocks:
  - {name: pattern, box: [[0, 0], [405 m, 405 m]], cells: [81, 81]}
permeability: 200 mD
viscosity: 0.8 cP
wells:
  injector: {at: [202.5, 202.5], radius: 10 cm, rate: 20/day}
  south-west: &producer {at: [2.5, 2.5], radius: 10 cm, pressure: 150 bar}
  south-east: {<<: *producer, at: [402.5, 2.5]}
  north-west: {<<: *producer, at: [2.5, 402.5]}
  north-east: {<<: *producer, at: [402.5, 402.5]}
expect:
  wells.south-west.rate: {value: -5/day, within: 1e-6}
  wells.north-east.rate: {value: -5/day, within: 1e-6}
