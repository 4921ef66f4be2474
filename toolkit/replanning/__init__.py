"""Tomorrow's plan: an earlier result is repaired to start from, and its jobs stay put where the objectives tie."""
