"""What an experiment's folder keeps: its runs, and the settings that made them."""
