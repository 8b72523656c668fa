# Convergence of coupled flow: four blocks, no two of whose grids match, around one cross point.
#
# The rock has a harmonic pressure. The fluid has the stream function cos(wx) g(y)/w, where
# g = seep + shear sin(y) + bend (1 - cos(y)). At the bed y = 0, `seep` matches the normal velocity,
# `bend` meets the slip law, and the fluid's pressure balances the normal stress.
#
# Expect order 2 in the fluid and order 1 in the rock; `--set blocks.0.scheme=rt1 --set
# blocks.1.scheme=rt1` raises the rock to order 2.
title: Stokes-Darcy flow with a manufactured solution
constants:
  mu: 0.2
  k: 0.05
  alpha: 0.9
  w: pi
  seep: -k*w/mu
  shear: 1.5
  bend: alpha/sqrt(k)*shear - w^2*seep
viscosity: mu
permeability: k
slip: {alpha: alpha}
blocks:
  - name: rock-west
    box: [[0, -1], [0.4, 0]]
    cells: [5, 11]
    exact: &rock
      pressure: exp(w*y)*sin(w*x)
  - {name: rock-east, box: [[0.4, -1], [1, 0]], cells: [7, 9], exact: *rock}
  - name: fluid-west
    physics: stokes
    box: [[0, 0], [0.4, 1]]
    cells: [3, 5]
    exact: &fluid
      velocity:
        - cos(w*x)*(shear*cos(y) + bend*sin(y))/w
        - sin(w*x)*(seep + shear*sin(y) + bend*(1 - cos(y)))
      pressure: (1 + 2*mu*shear)*sin(w*x)*cos(y) + x*y^2
  - {name: fluid-east, physics: stokes, box: [[0.4, 0], [1, 1]], cells: [4, 7], exact: *fluid}
study: {levels: 4}
