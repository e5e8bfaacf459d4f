"""Certification: scenarios, their runner and reports."""
