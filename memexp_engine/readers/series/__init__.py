"""Time series in columns: LAMMPS's fix ave/time and logs, GROMACS's xvg, or a plain table."""
