"""shf-compare: find the integrator and time step that suit a DPD input script.

`cli` starts `command`. The package `script` turns the script into a `System`. `checks` finds which
of the `methods` apply, and `study` runs those, with input from `inputs`. `measures`, `flow` and
`verdict` judge the runs. `report` and `plots` show the result, and `paste` brings it into the
script, with `barostat` in place of fix nph.
"""
