# Feed water runs along a membrane, and a part of it passes through into the permeate channel, which
# drains at its far end. All flows are in m²/s, per metre of width. The membrane's resistance is
# thickness/permeability = 2e10 per metre, so 0.5 bar should draw about 2.5 mm/s through it.
title: A cross-flow filter
constants:
  length: 40 mm
  gap: 1 mm
  thickness: 0.2 mm
  speed: 0.25 # the feed's mean
viscosity: 1 cP
slip: {alpha: 1}
blocks:
  - name: feed
    physics: stokes
    box: [[0, 0], [length, gap]]
    cells: [160, 8]
    boundary:
      feed: {where: x < 1e-9, velocity: [6*speed*y/gap*(1 - y/gap), 0]}
      retentate: {where: x > length - 1e-9, pressure: 0.5 bar}
  - name: membrane
    box: [[0, -thickness], [length, 0]]
    cells: [250, 6]
    permeability: 1e-14
  - name: drain
    physics: stokes
    box: [[0, -thickness - gap/2], [length, -thickness]]
    cells: [110, 5]
    boundary:
      permeate: {where: x > length - 1e-9, pressure: 0}
probes:
  feed-inlet: [0, gap/2]
  drain-end: [0, -thickness - gap/4]
expect:
  outflow.permeate: {value: 0.5 bar*1e-14/(1 cP*thickness)*length, within: 0.01}
