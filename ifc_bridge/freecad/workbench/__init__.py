"""The workbench, as it is copied into FreeCAD. It runs on Python 3.8, and imports nothing of ifc_bridge.

It knows no IFC: it writes the document as a job in JSON, and `ifc_bridge.freecad.job` answers in JSON.
"""

# Of the job and its answer. It tells an installed copy that ifc-bridge has been upgraded under it.
FORMAT = 1
