"""Where the heavy work of a report runs: in this process, in a pool or on Dask."""
