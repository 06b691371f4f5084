"""The user's own rules, as IDS files. ifctester, which is an extra, loads only when there are some."""
