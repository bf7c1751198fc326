boundary  p p f
region    box block 0 $(sqrt(v_particles/30)) 0 $(sqrt(v_particles/30)) 0 10
create_box 1 box
create_atoms 1 random ${particles} 2718 NULL
mass      * 1.0
pair_style dpd 1.0 1.0 1618
pair_coeff * * 25 4.5
fix       move all nve
region    slit block INF INF INF INF 0 10
fix       wall all shf/wall slit
