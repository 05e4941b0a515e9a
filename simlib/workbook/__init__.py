"""Tools that open, refresh, present and publish the notebooks."""
