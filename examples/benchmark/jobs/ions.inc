# A tenth of the beads are ions.
atom_style charge
region    box block 0 ${edge} 0 ${edge} 0 ${edge}
create_box 2 box
create_atoms 1 random ${particles} 2718 NULL
mass      * 1.0
set       atom 1*$(v_particles/10) type 2 charge 1
set       atom 1*$(v_particles/20) charge -1
kspace_style pppm 1e-3
fix       move all nve
