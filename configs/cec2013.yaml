# The paper's Tables 2-4 and S1-S3. The defaults are the parameters of its Table 1.
suite: cec2013
dimension: 30
runs: 51
budget: 3e5
zero_below: 0 # the paper keeps errors below 1e-8
algorithms:
  - {algorithm: cl-quatre, label: CL-QUATRE}
  - {algorithm: quatre, label: QUATRE/best/1}
  - {algorithm: quatre, label: QUATRE/target-to-best/1, parameters: {strategy: target-to-best/1}}
  - {algorithm: c-quatre, label: C-QUATRE/best/1}
  - algorithm: c-quatre
    label: C-QUATRE/target-to-best/1
    parameters: {strategy: target-to-best/1}
  - {algorithm: de, label: DE/best/1}
  - {algorithm: ode, label: ODE/best/1}
  - {algorithm: de-randsf, label: DE-RANDSF/best/1}
  - {algorithm: sps-de, label: SPS-DE/best/1}
  - {algorithm: ccpso, label: ccPSO}
  # The paper's column is closer to the authors' program than to their description.
  - {algorithm: dnlpso, label: DNLPSO, parameters: {variant: released}}
  - {algorithm: cso, label: CSO}
  - {algorithm: slpso, label: SLPSO}
comparisons:
  - title: Table 2
    against: [QUATRE/best/1, QUATRE/target-to-best/1, C-QUATRE/best/1, C-QUATRE/target-to-best/1]
  - title: Table 3
    against: [DE/best/1, ODE/best/1, DE-RANDSF/best/1, SPS-DE/best/1]
  - title: Table 4
    against: [ccPSO, DNLPSO, CSO, SLPSO]
