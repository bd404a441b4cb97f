"""What the server keeps on disk, shared by all its worker processes."""
