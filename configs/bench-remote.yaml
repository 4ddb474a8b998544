# A fully remote bench for 8 channels: a two-channel Keysight 33522B, a 34970A
# with a 34903A in slot 1 and a 34904A in slot 2, and a 34401A.
# docs/configuration.md explains every key, and docs/fixture.md the wiring.
name: bench-1

laboratory:
  name: Example Metrology Laboratory
  address: 1 Example Street
  country: France

mains:
  frequency: 50 Hz
  voltage: 230 V

# G1 draws sines and segment codes, G2 squares. They may be two outputs of one
# instrument. The driver is chosen from *IDN? unless `driver` names one.
generators:
  g1:
    resource: TCPIP0::192.0.2.10::5025::SOCKET
    output: 1
    calibration: {certificate: G-0001, due: 2030-12-31}
  g2:
    resource: TCPIP0::192.0.2.10::5025::SOCKET
    output: 2
    calibration: {certificate: G-0001, due: 2030-12-31}

meter:
  resource: ASRL/dev/serial/by-id/usb-meter::INSTR
  model: 34401A # the run stops if another instrument answers
  link: {baud: 9600, framing: 8N2}
  calibration: {certificate: M-0001, due: 2030-12-31}

switches:
  k1:
    resource: ASRL/dev/serial/by-id/usb-switch::INSTR
    link: {baud: 57600, framing: 8N1, flow: xon-xoff}

# The link that works the recorder's controls; the device profile has the commands.
recorder:
  resource: ASRL/dev/serial/by-id/usb-recorder::INSTR
  link: {baud: 9600, framing: 8N1}

divider:
  ratio: 10001
  uncertainty: 0.05 % # expanded, k = 2
  calibration: {certificate: D-0001, due: 2030-12-31}

# The relays that each logical route closes. With several switches, write k1/101.
routes:
  source: {g1: 101, g2: 102}
  path: {divider: 103, differentiator: 104, common-mode: [105, 106]}
  series: {none: 107, z1: 108, z2: 109}
  offset: {none: 110, plus: 111, minus: 112}
  load: {r8: 113, short: 114, r9: 115, r10: 116, r11: 117, r12: 118}
  meter: {source: 119, bus: 120}
  inputs: # one line a channel
    - {signal: 211, ground: 221, z1: 231}
    - {signal: 212, ground: 222, z1: 232}
    - {signal: 213, ground: 223, z1: 233}
    - {signal: 214, ground: 224, z1: 234}
    - {signal: 215, ground: 225, z1: 235}
    - {signal: 216, ground: 226, z1: 236}
    - {signal: 217, ground: 227, z1: 237}
    - {signal: 218, ground: 228, z1: 238}

# Relays that must never all be closed together.
interlocks:
  - [101, 102] # the two generators
  - [111, 112] # the two offsets
  - [105, 114] # a generator into a short

# Where scans arrive: `folder`, `sane` or `escl`. Paths are relative to this file.
scans:
  folder: scans
