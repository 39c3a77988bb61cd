"""The rules that a plan follows beside balance and contiguity."""
