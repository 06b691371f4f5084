"""`ifc-bridge serve`: the HTTP API, its queue of jobs, and the page."""
