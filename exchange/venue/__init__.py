"""Sequencer, journal, snapshots and wiring. Runs without sockets."""
