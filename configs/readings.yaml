# Where a printed algorithm and the paper's tables disagree: each default beside the other reading.
suite: cec2013
dimension: 30
functions: 4, 11, 14, 20, 24
runs: 20
budget: 3e5
zero_below: 0
algorithms:
  - {algorithm: cl-quatre, label: CL-QUATRE}
  - {algorithm: cl-quatre, label: CL-QUATRE, sweep: {ones: parent}}
  - {algorithm: cl-quatre, label: CL-QUATRE, sweep: {ties: trial}}
  - &losers
    algorithm: c-quatre
    label: C-QUATRE/target-to-best/1
    parameters: {strategy: target-to-best/1}
  - {<<: *losers, sweep: {target: loser}}
  - {algorithm: dnlpso, label: DNLPSO, parameters: {variant: released}}
  - {algorithm: dnlpso, label: DNLPSO, sweep: {variant: described}}
comparisons:
  - {title: CL-QUATRE, against: [CL-QUATRE ones=parent, CL-QUATRE ties=trial]}
  - title: C-QUATRE
    control: C-QUATRE/target-to-best/1
    against: [C-QUATRE/target-to-best/1 target=loser]
  - {title: DNLPSO, control: DNLPSO, against: [DNLPSO variant=described]}
