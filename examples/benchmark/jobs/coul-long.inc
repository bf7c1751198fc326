include   jobs/ions.inc
dielectric 100
pair_style hybrid/overlay dpd 1.0 1.0 1618 coul/long 3.0
pair_coeff * * dpd 25 4.5
pair_coeff * * coul/long
