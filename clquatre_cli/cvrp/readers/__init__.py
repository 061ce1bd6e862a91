"""From files and arrays to instances and solutions."""
