# A tenth of the beads reach twice as far.
region    box block 0 ${edge} 0 ${edge} 0 ${edge}
create_box 2 box
create_atoms 1 random ${particles} 2718 NULL
mass      * 1.0
set       group all type/ratio 2 0.1 1414
pair_style dpd 1.0 1.0 1618
pair_coeff * * 25 4.5
pair_coeff 1 2 10 4.5 1.5
pair_coeff 2 2 5 4.5 2.0
neighbor  0.3 multi
fix       move all nve
