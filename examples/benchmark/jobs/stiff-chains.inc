# Half of the beads are in chains of eight, with stiff bonds and angles.
atom_style angle
comm_modify cutoff 2
region    box block 0 ${edge} 0 ${edge} 0 ${edge}
create_box 2 box bond/types 1 angle/types 1 extra/bond/per/atom 1 extra/angle/per/atom 1 &
          extra/special/per/atom 6
special_bonds lj/coul 1 1 1
molecule  rod ../chains/rod.mol
create_atoms 0 random $(v_particles/16) 2718 NULL mol rod 1414
create_atoms 2 random $(v_particles/2) 1732 NULL
mass      * 1.0
pair_style dpd 1.0 1.0 1618
pair_coeff * * 25 4.5
bond_style harmonic
bond_coeff 1 64 0.5
angle_style cosine
angle_coeff 1 20
fix       move all nve
