"""wellcited beside its peers, on seeded data. Run with `make bench`; docs/speed.md has the method."""
