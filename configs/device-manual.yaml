# An 8-channel pen recorder whose knobs a person works. One spare relay of
# bench-manual.yaml starts and stops the paper.
model: Example EEG-8M
serial: "000003"
maker: Example Instruments
# country: ""
# owner: ""

channels: 8
warm-up: 15 min

# Every position of each control. Each filter's cut-off is verified.
sensitivities: [1, 2, 5, 10, 20, 50, 100, 200] # µV/mm
speeds: [15, 30, 60] # mm/s
time-constants: [0.1 s, 0.3 s, 1 s]
low-passes: [15 Hz, 35 Hz, 70 Hz, 150 Hz]
# The filters for most procedures. The pass band must reach 90 % at 60 Hz, which
# a 70 Hz low-pass does not.
working-band: {time-constant: 1 s, low-pass: 150 Hz}

calibrator:
  shape: square
  frequency: 1 Hz
  voltages: [2, 5, 10, 20, 50, 100, 200, 500, 1000] # µV
marker: {interval: 1 s, pen: bottom} # leave out if there is none
ohmmeter: {} # a person reads it; leave out if there is none

paper:
  page: 300 mm # from fold to fold
  # ruling: 5 mm # the pitch of the heavy lines, which then give the scale
  # arm: 120 mm # the length of a curvilinear pen
  # travel: 26 mm # between a pen's two stops; a wave that fills it is clipped

# A control that is not listed is worked by a person.
controls:
  paper:
    positions:
      - {value: on, relays: [k2/31]}
      - {value: off}
