"""From a LAMMPS input script to the system that it builds.

`reader` runs the script, command by command, as `interpreter` yields them from the lines that
`syntax` parses. `sandbox` keeps LAMMPS away from the user's files. `recorder` notes what is in
force, `state` asks LAMMPS and `restart` a restart file for the rest, and the result is a
`system.System`. Nothing here knows of methods, measures or reports.
"""
