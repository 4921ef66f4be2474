"""The algorithms that NICA is compared with, on the same encoding and decoder."""
