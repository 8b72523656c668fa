---
blocks:
  - &water
    name: pool
    physics: stokes
    box: [[0, 0], [1, 1]]
    cells: [3, 3]
    force: [0, x]
    boundary: {ymax: {velocity: [1, 0]}, default: {traction: exact}}
  - {<<: *water, name: race, box: [[1, 0], [2, 1]], scheme: taylor-hood}
  - {name: bed, mesh: bed.msh, group: gravel, split: 2, inner_mortar: {space: P0}}
permeability: [[2, 1], [1, 2]]
slip: {alpha: 0.5}
exact:
  velocity: [y, x]
  pressure: >
    x*y +
    1
mortar: {space: DP1, projection: sharp}
interfaces: [{between: [pool, bed], cells: 2}]
study: {levels: 2}
