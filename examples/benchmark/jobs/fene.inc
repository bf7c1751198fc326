# The melt of Kremer and Grest, in chains of ten. A soft repulsion first pushes the beads apart.
atom_style bond
region    box block 0 ${edge} 0 ${edge} 0 ${edge}
create_box 2 box bond/types 1 extra/bond/per/atom 2 extra/special/per/atom 6
special_bonds fene
molecule  chain chain.mol scale 1.94
create_atoms 0 random $(v_particles/10) 2718 NULL mol chain 1414
set       group all type 1
mass      * 1.0
neighbor  0.4 bin
bond_style harmonic
bond_coeff 1 200 0.97
pair_style dpd 1.0 1.122 1618
pair_coeff * * 300 20
fix       move all nve
timestep  0.01
run       300 post no

bond_style fene
bond_coeff 1 30 1.5 1.0 1.0
pair_style hybrid/overlay lj/cut 1.122 dpd/tstat 1.0 1.0 1.5 1618
pair_coeff * * lj/cut 1.0 1.0
pair_coeff * * dpd/tstat 4.5
pair_modify shift yes
unfix     move
fix       move all nve/limit 0.03
timestep  0.005
run       100 post no
unfix     move
fix       move all nve
