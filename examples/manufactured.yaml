# Two grids that do not match, and a known solution. The velocity, the source and the boundary
# values all follow from `exact`. The study halves the cells three times and prints the rates.
title: A manufactured solution on two blocks
blocks:
  - {name: coarse, box: [[0, 0], [1, 1]], cells: [6, 6]}
  - {name: fine, box: [[1, 0], [2, 1]], cells: [10, 10]}
split: none
permeability: 1 + x*y
exact: {pressure: sin(2*x)*cos(3*y)}
study: {levels: 4}
expect:
  rates.velocity: {value: 1, within: 0.02}
  rates.pressure: {value: 1, within: 0.02}
