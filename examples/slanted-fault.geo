// Two units on either side of a fault that dips at 60 degrees. Each has its own points and its own
// cell size, so the meshes do not match along the fault.
//
//     gmsh -2 slanted-fault.geo
width = 1000; height = 300;
reach = height / Tan(Pi / 3) / 2;
fine = 32; coarse = 60;

Point(1) = {0, 0, 0, fine};
Point(2) = {width / 2 + reach, 0, 0, fine};
Point(3) = {width / 2 - reach, height, 0, fine};
Point(4) = {0, height, 0, fine};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Point(5) = {width / 2 + reach, 0, 0, coarse};
Point(6) = {width, 0, 0, coarse};
Point(7) = {width, height, 0, coarse};
Point(8) = {width / 2 - reach, height, 0, coarse};
Line(5) = {5, 6}; Line(6) = {6, 7}; Line(7) = {7, 8}; Line(8) = {8, 5};
Curve Loop(2) = {5:8};
Plane Surface(2) = {2};
Recombine Surface{2};

Physical Surface("sandstone") = {1};
Physical Surface("siltstone") = {2};
Physical Curve("upland") = {4};
Physical Curve("river") = {7};
