"""Storms, gusts and the speed class of turbine that they call for."""
