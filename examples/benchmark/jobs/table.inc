# A soft repulsion from a table, which pair_write makes first.
region    box block 0 ${edge} 0 ${edge} 0 ${edge}
create_box 1 box
create_atoms 1 random ${particles} 2718 NULL
mass      * 1.0
pair_style soft 1.2
pair_coeff * * 4.0
shell     rm ${scratch}/soft.table
pair_write 1 1 1000 r 0.0001 1.2 ${scratch}/soft.table SOFT
pair_style hybrid/overlay table linear 1000 dpd/tstat 1.0 1.0 1.2 1618
pair_coeff * * table ${scratch}/soft.table SOFT
pair_coeff * * dpd/tstat 4.5
fix       move all nve
