include   jobs/ions.inc
pair_style hybrid/overlay dpd 1.0 1.0 1618 coul/slater/long 0.25 3.0
pair_coeff * * dpd 25 4.5
pair_coeff * * coul/slater/long
