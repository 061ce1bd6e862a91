# The whole study that a reviewer asks for. `clq run study.yaml` says how long it will take.
# For a first look: clq run study.yaml --runs 6 --budget 5000 --out results/trial
algorithms: # the first is the control
  - {algorithm: "my_idea.py:solve", label: My idea}
  - {algorithm: relay, label: Relay}
  - {algorithm: l-srtde, label: L-SRTDE}
  - {algorithm: l-shade, label: L-SHADE}
  - {algorithm: jade, label: JADE}
  - {algorithm: cma-es, label: CMA-ES}
  - {algorithm: cl-quatre, label: CL-QUATRE}
  - {algorithm: pso, label: PSO}
  - {algorithm: abc, label: ABC}
  - {algorithm: gwo, label: GWO}
  - {algorithm: woa, label: WOA}
  - {algorithm: hho, label: HHO}
  - {algorithm: sca, label: SCA}
study: # each suite has its own runs and budget, unless you set them
  - {suite: cec2017, dimension: 30, published: [EBOwithCMAR, jSO]}
  - {suite: cec2022, dimension: [10, 20], published: [EA4eig, NL-SHADE-LBC]}
  - {suite: classic}
  - {suite: engineering, budget: 20000}
bias: true # of the control; or all, or a list of labels
bayes: true
