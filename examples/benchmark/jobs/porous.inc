# 512 spheres of radius 1.7 on a cubic lattice, with the fluid between them. It sets its own size.
region    box block 0 44 0 44 0 44
create_box 1 box
variable  spheres string ""
variable  n loop 0 511
label     sphere
region    s${n} sphere $(5.5*(v_n%8+0.5)) $(5.5*(floor(v_n/8)%8+0.5)) $(5.5*(floor(v_n/64)+0.5)) 1.7
variable  spheres string "${spheres} s${n}"
next      n
jump      SELF sphere
region    pores union 512 ${spheres} side out
create_atoms 1 random $(round(3*(vol-512*4/3*PI*1.7^3))) 2718 pores maxtry 100
mass      * 1.0
pair_style dpd 1.0 1.0 1618
pair_coeff * * 25 4.5
fix       move all nve
fix       wall all shf/wall pores
