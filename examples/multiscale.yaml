# The multiscale method: the subdomains keep their fine grids, but exchange only a coarse flux, here
# 5 unknowns in place of 32 on each interface. Mass still balances in every fine cell, and the flow
# can only be too low. --set inner_mortar=exact gives the fine solution.
title: Coarse mortars between fine subdomains
blocks:
  - {name: rock, box: [[0, 0], [8, 4]], cells: [256, 128], split: [8, 4]}
permeability: exp(2*sin(5*x + 3*sin(2*y))*cos(7*y - x))
inner_mortar: {space: P1, cells: 4}
boundary:
  xmin: {pressure: 1}
  xmax: {pressure: 0}
expect: # within 1% of the fine solution
  outflow.xmax: {value: 0.51608482, within: 0.01}
