# The paper's Tables 8 and S7.
suite: cec2014
dimension: 30
runs: 51
budget: 3e5
zero_below: 0 # the paper keeps errors below 1e-8
algorithms:
  - {algorithm: cl-quatre, label: CL-QUATRE}
  - {algorithm: cso, label: CSO}
  - {algorithm: c-quatre, label: C-QUATRE/best/1}
  - algorithm: c-quatre
    label: C-QUATRE/target-to-best/1
    parameters: {strategy: target-to-best/1}
comparisons:
  - title: Table 8
