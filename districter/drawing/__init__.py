"""The pipeline from blocks to a lawful plan: solve, round, connect, smooth, balance."""
