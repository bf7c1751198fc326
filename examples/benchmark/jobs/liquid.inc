# The state and the settings of LAMMPS's own Lennard-Jones benchmark.
comm_modify vel no
lattice   fcc 0.8442
variable  cells equal round((v_particles/4)^(1/3))
region    box block 0 ${cells} 0 ${cells} 0 ${cells}
create_box 1 box
create_atoms 1 box
mass      * 1.0
pair_style lj/cut 2.5
pair_coeff * * 1.0 1.0
neigh_modify every 20 delay 0 check no
fix       move all nve
