# A low-cost bench for 8 channels: a Rigol DG1000Z, a Keithley 2000 and two
# Modbus relay boards. A person works the recorder's knobs (device-manual.yaml).
name: bench-1

laboratory:
  name: Example Metrology Laboratory
  # address: ""
  # country: ""
  # accreditation: ""

mains: # the nominal values
  frequency: 50 Hz
  voltage: 230 V

# G1 draws sines and the codes on the chart, G2 squares. A certificate needs the
# calibration of both, of the meter and of the divider.
generators:
  g1:
    driver: rigol-dg1000z
    resource: TCPIP0::192.0.2.10::inst0::INSTR
    output: 1
    # calibration: {certificate: "", due: 2030-12-31}
  g2:
    driver: rigol-dg1000z
    resource: TCPIP0::192.0.2.10::inst0::INSTR # the same instrument, if it has two outputs
    output: 2
    # calibration: {certificate: "", due: 2030-12-31}

meter:
  driver: keithley-2000
  resource: ASRL/dev/serial/by-id/usb-meter::INSTR # `eegbench instruments list` shows the ports
  link: {baud: 9600, framing: 8N1} # as set on the meter
  # serial: "" # the run stops if another instrument answers
  # calibration: {certificate: "", due: 2030-12-31}

# The routes below suppose 32 relays, counted from 0.
switches:
  k1:
    driver: modbus
    resource: ASRL/dev/serial/by-id/usb-switch-1::INSTR
    link: {baud: 9600, framing: 8N1}
    relays: 32
  k2:
    driver: modbus
    resource: ASRL/dev/serial/by-id/usb-switch-2::INSTR
    link: {baud: 9600, framing: 8N1}
    relays: 32

divider:
  ratio: 10001 # from its certificate
  uncertainty: 0.2 % # expanded, k = 2
  # calibration: {certificate: "", due: 2030-12-31}

# Calibrated resistors. One that is not listed counts as nominal, within 5 %.
# parts:
#   r10: {value: 4.99 kΩ, uncertainty: 0.1 %}

# The relays that each logical route closes, as the manual's fixture is wired.
routes:
  source: {g1: k1/0, g2: k1/1}
  path: {divider: k1/2, differentiator: k1/3, common-mode: [k1/4, k1/5]}
  series: {none: k1/6, z1: k1/7, z2: k1/8}
  offset: {none: k1/9, plus: k1/10, minus: k1/11}
  load: {r8: k1/12, short: k1/13, r9: k1/14, r10: k1/15, r11: k1/16, r12: k1/17}
  meter: {source: k1/18, bus: k1/19}
  inputs: # one line a channel
    - {signal: k1/20, ground: k1/21, z1: k1/22}
    - {signal: k1/23, ground: k1/24, z1: k1/25}
    - {signal: k1/26, ground: k1/27, z1: k1/28}
    - {signal: k1/29, ground: k1/30, z1: k1/31}
    - {signal: k2/0, ground: k2/1, z1: k2/2}
    - {signal: k2/3, ground: k2/4, z1: k2/5}
    - {signal: k2/6, ground: k2/7, z1: k2/8}
    - {signal: k2/9, ground: k2/10, z1: k2/11}

# Relays that must never all be closed together.
interlocks:
  - [k1/0, k1/1] # the two generators
  - [k1/10, k1/11] # the two offsets
  - [k1/4, k1/13] # a generator into a short

# Where scans and recorder files arrive. Paths count from this file's folder.
scans:
  folder: scans
  # sane: "fujitsu:fi-7160:1" # or a SANE device, as `scanimage -L` names it
  # escl: scanner.example # or a network scanner
  # calibration: scanner.json # from `eegbench calibrate-scanner`

# decision-rule: guard-band # the default is simple acceptance
# language: fr
# signing-key: laboratory.key # from `eegbench keygen`
