"""A mast's or lidar's own description of its sensors, clock and position."""
