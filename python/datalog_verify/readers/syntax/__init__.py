"""What the dialects share in reading and printing rules. It knows none of them."""
