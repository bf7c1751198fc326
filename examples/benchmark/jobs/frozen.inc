# A slit 10 wide, between layers of frozen beads whose strong friction stops the slip.
region    box block 0 $(sqrt(v_particles/36)) 0 $(sqrt(v_particles/36)) -1 11
create_box 2 box
region    slit block INF INF INF INF 0 10
region    solid block INF INF INF INF 0 10 side out
create_atoms 1 random $(v_particles*5/6) 2718 slit
create_atoms 2 random $(v_particles/6) 1732 solid
group     fluid type 1
group     solid type 2
mass      * 1.0
pair_style dpd 1.0 1.0 1618
pair_coeff * * 25 4.5
pair_coeff 1 2 25 50
fix       move fluid nve
