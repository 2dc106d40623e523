"""Where things are: grids, stations and coastlines."""
