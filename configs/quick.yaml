# A first comparison, in under a minute: clq run configs/quick.yaml
suite: cec2013
dimension: 10
functions: 1, 4, 6, 11, 12, 15, 20, 22
runs: 15
algorithms: # the first is the control
  - algorithm: relay
    label: Relay
  - algorithm: cl-quatre
    label: CL-QUATRE
  - algorithm: de
    label: DE/best/1
  - algorithm: l-shade
    label: L-SHADE
