"""From files, ours and other people's, to results."""
