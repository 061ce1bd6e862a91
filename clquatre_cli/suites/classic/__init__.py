"""The 23 functions of Yao, Liu and Lin (1999)."""
