"""The FreeCAD plug-in: `workbench` runs inside FreeCAD, and the rest in this installation."""
