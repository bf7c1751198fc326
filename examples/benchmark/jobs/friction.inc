include   jobs/fluid.inc
pair_coeff * * 25 50
