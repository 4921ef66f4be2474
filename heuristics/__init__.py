"""Jitted decoders, moves and searches, and the rivals that NICA is compared with."""
