# Chains of eight beads with angles, in 60% water. The atom IDs of the data file are in no order.
atom_style angle
special_bonds lj 0 1 1
read_data ${data}
mass      * 1.0
pair_style dpd 1.0 1.0 1618
pair_coeff * * 25 4.5
pair_coeff 1 4*5 45 4.5
pair_coeff 2*3 4*5 35 4.5
bond_style harmonic
bond_coeff 1 50 0.5
angle_style cosine
angle_coeff 1 4
fix       move all nve
