"""The measured wind by period, hour and direction."""
