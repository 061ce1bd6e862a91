# The paper's Tables 5-7 and S4-S6: what each part of CL-QUATRE contributes.
suite: cec2013
dimension: 30
runs: 51
budget: 3e5
zero_below: 0 # the paper keeps errors below 1e-8
algorithms:
  - {algorithm: cl-quatre, label: CL-QUATRE}
  - {algorithm: cl-quatre, label: CL-QUATRE, sweep: {sigma: [0, 0.2, 0.3, 0.4]}}
  - {algorithm: cl-quatre, label: CL-QUATRE F=0.7, parameters: {F: 0.7}}
  - algorithm: cl-quatre
    label: CL-QUATRE/target-to-best/1 F=0.7
    parameters: {F: 0.7, strategy: target-to-best/1}
comparisons:
  - title: Table 5
    against: [CL-QUATRE sigma=0, CL-QUATRE sigma=0.2, CL-QUATRE sigma=0.3, CL-QUATRE sigma=0.4]
  - title: Table 6
    against: [CL-QUATRE F=0.7]
  - title: Table 7
    control: CL-QUATRE F=0.7
    against: [CL-QUATRE/target-to-best/1 F=0.7]
