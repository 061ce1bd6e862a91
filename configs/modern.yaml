# CL-QUATRE against today's references, under the CEC2017 rules.
suite: cec2017
dimension: 30
runs: 51
algorithms:
  - {algorithm: cl-quatre, label: CL-QUATRE}
  - {algorithm: l-shade, label: L-SHADE}
  - {algorithm: jso, label: jSO}
  - {algorithm: l-srtde, label: L-SRTDE}
