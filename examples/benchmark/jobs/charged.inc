include   jobs/ions.inc
pair_style dpd/coul/slater/long 1.0 1.0 1618 0.25 3.0
pair_coeff * * 25 4.5
pair_coeff 2 2 25 4.5 yes
