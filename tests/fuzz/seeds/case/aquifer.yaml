title: "An aquifer"
format: 1
constants: {top: 30 m, r: "sqrt(x^2 + y^2)"}
blocks:
  - name: sand
    box: [[0, 0, 0], [80, 60, top]]
    cells: [8, 6, 3]
    permeability: {file: k.inc, cells: [8, 6, 3], keyword: [PERMX, PERMY, PERMZ], unit: mD, flip: [z]}
  - nodes: [[80, 90, 120], [0, 60], [0, 7.5, top]]
    active: r > 10
    split: [2, 1, 1]
density: 1.0D3
gravity: [0, 0, -9.81]
boundary:
  xmin: {leakage: {pressure: 2 bar, coefficient: 1e-10}}
  river: {where: y < 1, flux: -1 mm/day}
wells:
  pump: {at: [40, 30], radius: .1, rate: -1e-3, z: [5, 20], skin: 1, datum: 20}
probes: {gauge: [10, 10, 10]}
solver: {tolerance: 1e-9, max_iterations: 50, preconditioner: adaptive}
output: {directory: out, formats: [vtk, csv]}
expect: {outflow.xmin: {value: 1, within: 0.1}, iterations: {min: 1, max: 9}}
