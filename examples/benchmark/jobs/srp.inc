# Chains of ten whose bonds repel each other, with the settings of LAMMPS's example. The second type
# is for the markers that the style puts on the bonds.
atom_style bond
region    box block 0 ${edge} 0 ${edge} 0 ${edge}
create_box 2 box bond/types 1 extra/bond/per/atom 2 extra/special/per/atom 6
special_bonds lj/coul 1 1 1
molecule  chain chain.mol scale 1.7
create_atoms 0 random $(v_particles/10) 2718 NULL mol chain 1414
set       group all type 1
mass      * 1.0
bond_style harmonic
bond_coeff * 225 0.85
pair_style dpd 1.0 1.0 1618
pair_coeff * * 60 4.5
comm_modify cutoff 3.6
fix       move all nve
timestep  0.01
run       100 post no

neighbor  2.0 bin
neigh_modify every 10 check yes
pair_style hybrid dpd 1.0 1.0 1618 srp 0.8 1 mid
pair_coeff 1 1 dpd 60 4.5 1.0
pair_coeff 1 2 none
pair_coeff 2 2 srp 100
