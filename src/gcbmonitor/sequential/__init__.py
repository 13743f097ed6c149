"""Monitoring statistics and their boundaries."""
