"""Verify bars that were drawn elsewhere: find their hosts and their uses, and run the verifiers of the designers."""
