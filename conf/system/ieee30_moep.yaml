# ieee30 with the units inferred from the MOEP paper.
name: ieee30_moep
