"""What members send, and the checks that it must pass."""
