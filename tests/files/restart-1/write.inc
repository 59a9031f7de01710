# How the first release wrote film.restart and grains.restart. They stay as they are, and read.in must read them.
units         si
atom_style    bio
boundary      p p f
region        box block 0 4[um] 0 4[um] 0 8[um]
create_box    2 box
create_atoms  1 single 1[um] 2[um] 0.5[um]
create_atoms  1 single 3[um] 1[um] 0.5[um]
group         LIVE type 1
timestep      1000
include       film.inc
run           10
print         "film = $(atoms) $(count(LIVE)) $(f_die[1]) $(time) $(mass(all):%.15g) $(eps[1]:%.15g) $(xcm(all,y):%.15g) $(c_cod:%.15g)"
write_restart film.restart

clear
atom_style    sphere
boundary      p p f
region        box block 0 3 0 3 0 4
create_box    1 box
create_atoms  1 single 1.5 1.5 0.499
create_atoms  1 single 1.6 1.5 1.49
create_atoms  1 single 0.1 0.1 2
set           atom 3 vx -20
pair_style    gran/hooke/history 2000 NULL 20 NULL 0.5 1
pair_coeff    * *
timestep      0.001
include       grains.inc
restart       20 grains.restart unused.restart
run           30
print         "grains = $(step) $(ix[3]) $(vx[1]:%.9g) $(omegay[1]:%.9g) $(omegay[2]:%.9g)"
