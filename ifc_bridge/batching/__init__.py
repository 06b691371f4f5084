"""`ifc-bridge batch`: many models as jobs, and a table of what came of each."""
