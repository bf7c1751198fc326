include   jobs/charged.inc
kspace_style pppm 1e-4
