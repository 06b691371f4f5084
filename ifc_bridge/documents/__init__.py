"""What an engineer submits: the report, drawings, schedules and budget. They print results, and compute none."""
