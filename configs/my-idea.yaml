# Your algorithm against ours. Editing my_idea.py recomputes its runs and no others.
suite: cec2017
dimension: 10
functions: 1, 3-7
runs: 11
budget: 2e4
algorithms: # the first is the control
  - algorithm: my_idea.py:solve
    label: My idea
    parameters: {population: 20, sigma: 0.2}
  - {algorithm: relay, label: Relay}
  - {algorithm: cl-quatre, label: CL-QUATRE}
  - {algorithm: pso, label: PSO}
