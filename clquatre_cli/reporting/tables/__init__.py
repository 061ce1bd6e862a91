"""What the tables hold, apart from any format."""
