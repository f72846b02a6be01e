"""What all the layers run on: compiled kernels, threads, memory, the disk and notices."""
