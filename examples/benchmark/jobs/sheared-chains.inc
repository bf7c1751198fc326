include   jobs/stiff-chains.inc
change_box all triclinic
fix       shear all deform 1 xy erate 0.2 remap v
