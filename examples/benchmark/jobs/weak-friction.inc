# Straight FENE chains whose beads barely overlap, so that the thermostat has little grip on them.
atom_style bond
special_bonds fene
comm_modify cutoff 2
variable  rows equal round(sqrt(v_particles/15))
lattice   custom 1 a1 0.97 0 0 a2 0 1.08 0 a3 0 0 1.08 basis 0.5 0.5 0.5
region    box block 0 16 0 ${rows} 0 ${rows}
region    chains block 0 15 0 ${rows} 0 ${rows}
create_box 1 box bond/types 1 extra/bond/per/atom 2 extra/special/per/atom 6
create_atoms 1 region chains
mass      * 1.0
bond_style fene
bond_coeff 1 30 1.5 1.0 1.0
pair_style dpd 1.0 1.0 1618
pair_coeff * * 200 4.5
create_bonds many all all 1 0.9 1.0
fix       move all nve
