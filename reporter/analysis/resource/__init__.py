"""What the wind is worth: the verdict, its uncertainty, other heights and energy."""
