"""What a file holds besides its pixels: reading it, carrying it, and naming what was lost."""
