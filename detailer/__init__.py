"""Reinforcement drawings and bending schedules from a short description of a structure."""
