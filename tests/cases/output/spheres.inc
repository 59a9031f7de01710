# Six spheres of two types, thrown across the periodic faces of a box.
units lj
atom_style sphere
atom_modify map array
boundary p p f
region box block -2 2 0 3 -1 6
create_box 2 box
create_atoms 1 single -1.7 0.4 0.3
create_atoms 2 single 0.3 2.6 1.1
create_atoms 1 single 1.8 1.3 2.45
create_atoms 2 single -0.6 1.9 3.7
create_atoms 1 single 0.9 0.2 4.15
create_atoms 2 single 1.1 2.2 0.85
set type 1 omega 0.5 -1 2
set type 2 diameter 1.4 density 2 omega 0.3 0 -0.7
variable along atom 1.3*x
variable across atom y-1.1
variable up atom 1.9-0.6*z
velocity all set v_along v_across v_up
group heavy type 2
region low block INF INF INF INF INF 2.6
neighbor 1e-6 bin
neigh_modify delay 0
fix move all nve/sphere
fix weight all gravity 1.7 chute 20
timestep 0.01
