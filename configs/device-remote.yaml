# An 8-channel pen recorder whose controls are all worked over a serial link.
model: Example EEG-8
serial: "000001"
maker: Example Instruments
country: France
owner: Example Hospital

channels: 8
warm-up: 15 min

# The positions of each control.
sensitivities: [1, 2, 5, 10, 20, 50, 100, 200] # µV/mm
speeds: [15, 30, 60] # mm/s
time-constants: [0.1 s, 0.3 s, 1 s]
low-passes: [15 Hz, 35 Hz, 70 Hz, 150 Hz]
working-band: {time-constant: 1 s, low-pass: 150 Hz}

calibrator:
  shape: square
  frequency: 1 Hz
  voltages: [2, 5, 10, 20, 50, 100, 200, 500, 1000] # µV
marker: {interval: 1 s, pen: bottom}
ohmmeter: {query: "OHM? {channel}"} # answers in kΩ; `ohmmeter: {}` has a person read it

paper:
  page: 300 mm # from fold to fold
  ruling: 5 mm # the heavy lines, which give the scale; leave out for plain paper
  # arm: 120 mm # the length of a curvilinear pen
  # travel: 26 mm # between a pen's two stops; a wave that fills it is clipped

# A control that is not listed is worked by a person.
controls:
  sensitivity: {command: "SENS {value}", channel-command: "SENS {value},{channel}", reply: OK}
  speed: {command: "SPEED {value}", reply: OK}
  time-constant: {command: "TC {value}", reply: OK}
  low-pass: {command: "LP {value}", reply: OK}
  calibrator: {command: "CAL {value}", reply: OK}
  ohmmeter: {command: "OHM {value}", reply: OK}
  paper:
    reply: OK
    positions: # a position may have `relays: [301]` in place of a command
      - {value: on, command: RUN}
      - {value: off, command: STOP}
