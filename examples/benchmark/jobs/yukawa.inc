# One bead in fifty carries a screened charge.
region    box block 0 ${edge} 0 ${edge} 0 ${edge}
create_box 2 box
create_atoms 1 random ${particles} 2718 NULL
mass      * 1.0
set       group all type/ratio 2 0.02 1414
pair_style hybrid/overlay dpd 1.0 1.0 1618 yukawa 1.0 2.5
pair_coeff * * dpd 25 4.5
pair_coeff 2 2 yukawa 1.0
fix       move all nve
