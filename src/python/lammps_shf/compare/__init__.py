"""shf-compare: find the integrator and time step that suit a DPD input script.

The package `script` turns the script into a `System`. `study` runs that system under each of the
`methods`, with input from `inputs`. `measures` and `verdict` judge the runs; `report` and `plots`
show the result.
"""
