region    box block 0 ${edge} 0 ${edge} 0 ${edge}
create_box 1 box
create_atoms 1 random ${particles} 2718 NULL
mass      * 1.0
pair_style dpd 1.0 1.0 1618
pair_coeff * * 25 4.5
fix       move all nve
