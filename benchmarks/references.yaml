# Today's references on the suite for which other authors publish their mean errors.
suite: cec2014
dimension: 30
runs: 10
algorithms:
  - {algorithm: l-shade, label: L-SHADE}
  - {algorithm: jso, label: jSO}
  - {algorithm: l-srtde, label: L-SRTDE}
