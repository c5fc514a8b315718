"""What runs a study's jobs: processes on this machine, or a Dask cluster."""
