# The paper's Table 9: the best of 10 runs, without refinement.
suite: cvrp
instances: [A-n32-k5, A-n33-k5, A-n34-k5, A-n39-k6, A-n44-k6, A-n46-k7, A-n54-k7, A-n60-k9, A-n69-k9, A-n80-k10]
rounding: none # the paper's own costs are not rounded
runs: 10
budget: 50000
algorithms:
  - {algorithm: cl-quatre, label: CL-QUATRE SR-1, decoder: sr1, parameters: &size {population: 50}}
  - {algorithm: cl-quatre, label: CL-QUATRE SR-2, decoder: sr2, parameters: *size}
  # The paper quotes these three columns from other papers, without a method.
  - {algorithm: ccpso, label: rPSO stand-in, decoder: real, parameters: *size}
  - {algorithm: pso, label: PSO stand-in, decoder: real, parameters: *size}
  - {algorithm: ga, label: GA stand-in, decoder: real, parameters: *size}
comparisons:
  - title: Table 9
