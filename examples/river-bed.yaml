# Slow water over a layered bed, from which groundwater wells up. A sill of clay blocks the gravel
# and forces the flow in it up into the river. All flows are in m²/s, per metre of width.
title: A river over a layered bed
constants:
  depth: 5 cm
  length: 1 m
  speed: 2 mm/s # the mean, where the river enters
viscosity: 1 cP
density: 1000
gravity: [0, -9.81]
slip: {alpha: 0.5}
blocks:
  - name: river
    physics: stokes
    box: [[0, 0], [length, depth]]
    cells: [120, 10]
    boundary:
      inlet: {where: x < 1e-9, velocity: [speed*y/depth*(3 - 1.5*y/depth), 0]}
      outlet: {where: x > length - 1e-9, pressure: 9810*(depth - y)}
      surface: {where: y > depth - 1e-9, velocity: [1.5*speed, 0]}
  - name: gravel
    box: [[0, -0.1], [length, 0]]
    cells: [170, 20]
    permeability: if(abs(x - 0.6) < 0.03, 1e-15, 2e-9)
    boundary:
      gravel_in: {where: x < 1e-9, pressure: 9810*(depth - y) + 20}
  - name: sand
    box: [[0, -0.4], [length, -0.1]]
    cells: [75, 24]
    permeability: [3e-11*(1.5 + sin(60*y)), 5e-12]
    boundary:
      aquifer: {where: y < -0.399999, pressure: 9810*(depth - y) + 100}
probes:
  mid-river: [0.5, 0.025]
  before-sill: [0.55, -0.02]
