include   jobs/fluid.inc
neighbor  0.5 multi
