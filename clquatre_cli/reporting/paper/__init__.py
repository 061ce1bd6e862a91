"""Our results beside the published ones.

The CSV files here hold figures from Nengxian Liu, Jeng-Shyang Pan and Shu-Chuan Chu, "A Competitive
Learning QUasi Affine TRansformation Evolutionary for Global Optimization and Its Application in
CVRP". Their `note` column marks the figures that were corrected or are in doubt.
"""
