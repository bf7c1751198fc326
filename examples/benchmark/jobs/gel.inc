# Half of the beads link up by step growth, with attempts every 0.06 time units.
atom_style bond
comm_modify cutoff 2
region    box block 0 ${edge} 0 ${edge} 0 ${edge}
create_box 3 box bond/types 1 extra/bond/per/atom 4 extra/special/per/atom 60
create_atoms 1 random $(v_particles/6) 2718 NULL
create_atoms 2 random $(v_particles/3) 1732 NULL
create_atoms 3 random $(v_particles/2) 1414 NULL
mass      * 1.0
special_bonds lj 1 1 1
bond_style harmonic
bond_coeff 1 50 0.7
pair_style dpd 1.0 1.0 1618
pair_coeff * * 25 4.5
fix       move all nve
fix       link all bond/create $(ceil(0.06/v_dt-0.01)) 1 2 0.9 1 iparam 4 1 jparam 2 2 prob 0.01 6180
