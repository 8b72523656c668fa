# The second table of Boon, Gläser, Helmig and Yotov (arXiv 2008.09372): P0 mortars of 2 cells.
# Its lower half comes with --set mortar.projection=sharp.
# The paper does not print its subdomain grids; see docs/verification.md.
title: P0 mortars of 2 cells between four non-matching grids
blocks:
  - {name: south-west, box: [[0, 0], [1/2, 1]], cells: [7, 7]}
  - {name: south-east, box: [[1/2, 0], [1, 1]], cells: [12, 12]}
  - {name: north-west, box: [[0, 1], [1/2, 2]], cells: [12, 12]}
  - {name: north-east, box: [[1/2, 1], [1, 2]], cells: [7, 7]}
scheme: tpfa
mortar: {space: P0, cells: 2, projection: flat}
exact: {pressure: y^2*(1 - y/3) + x*(1 - x)*y*sin(2*pi*x)}
study: {levels: 6}
