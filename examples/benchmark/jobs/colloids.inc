# Rigid balls of about 40 beads, on a grid, which hold a fifth of all beads.
atom_style bond
region    box block 0 ${edge} 0 ${edge} 0 ${edge}
create_box 2 box
create_atoms 1 random ${particles} 2718 NULL
mass      * 1.0
variable  cell equal v_edge/round(v_edge/4)
variable  off  atom (x%v_cell-v_cell/2)^2+(y%v_cell-v_cell/2)^2+(z%v_cell-v_cell/2)^2
variable  ball atom (v_off<1.45^2)*(1+floor(x/v_cell)+100*floor(y/v_cell)+10000*floor(z/v_cell))
set       group all mol v_ball
group     colloids variable ball
group     solvent subtract all colloids
set       group colloids type 2
pair_style dpd 1.0 1.0 1618
pair_coeff * * 25 4.5
pair_coeff 1 2 30 4.5
neigh_modify exclude molecule/intra colloids
comm_modify cutoff 2.2
fix       bodies colloids rigid/small molecule
fix       move solvent nve
