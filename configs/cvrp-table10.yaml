# The paper's Table 10: the mean of 5 runs, without refinement.
suite: cvrp
instances: [A-n33-k5, A-n46-k7, A-n60-k9, B-n35-k5, B-n45-k5, B-n68-k9, B-n78-k10, E-n30-k3, E-n51-k5, E-n76-k7]
rounding: none # the paper's own costs are not rounded
runs: 5
budget: 50000
algorithms:
  - {algorithm: cl-quatre, label: CL-QUATRE SR-1, decoder: sr1, parameters: &size {population: 50}}
  - {algorithm: sos, label: SOS SR-1, decoder: sr1, parameters: *size}
  - {algorithm: cl-quatre, label: CL-QUATRE SR-2, decoder: sr2, parameters: *size}
  - {algorithm: sos, label: SOS SR-2, decoder: sr2, parameters: *size}
comparisons:
  - {title: Table 10 SR-1, against: [SOS SR-1]}
  - {title: Table 10 SR-2, control: CL-QUATRE SR-2, against: [SOS SR-2]}
