atom_style mdpd
region    box block 0 ${edge} 0 ${edge} 0 ${edge}
create_box 1 box
create_atoms 1 random ${particles} 2718 NULL
mass      * 1.0
pair_style hybrid/overlay mdpd/rhosum mdpd 1.0 1.0 1618
pair_coeff 1 1 mdpd/rhosum 0.75
pair_coeff 1 1 mdpd -40 25 4.5 1.0 0.75
fix       move all nve
