"""This package turns a sample's stored readings into its results. Start reading at `deriving`."""
