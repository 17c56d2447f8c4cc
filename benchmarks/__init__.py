"""Speed (python -m benchmarks) and memory (python -m benchmarks.memory), against targets."""
