# A Dask cluster.
name: dask
address: null  # the scheduler; null starts a local cluster on loopback
patience: 30  # seconds to wait while the cluster has no workers
