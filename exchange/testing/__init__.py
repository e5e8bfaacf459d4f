"""A venue for users' own tests."""
