"""Getting a case onto the page: samples, the served folder, and uploads."""
