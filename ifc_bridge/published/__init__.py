"""The files of schemas/ that are for BIM programs: IDS, property set templates, and those of Revit."""
