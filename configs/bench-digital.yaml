# A bench for a 19-lead digital recorder (device-digital.yaml), with the divider
# that the Encephalan method prescribes. Exports are saved in the scans folder.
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
    driver: keysight-33500b
    resource: TCPIP0::192.0.2.10::inst0::INSTR
    output: 1
    # calibration: {certificate: "", due: 2030-12-31}
  g2:
    driver: keysight-33500b
    resource: TCPIP0::192.0.2.10::inst0::INSTR # the same instrument, if it has two outputs
    output: 2
    # calibration: {certificate: "", due: 2030-12-31}

meter:
  driver: keysight-34461a
  resource: TCPIP0::192.0.2.12::5025::SOCKET
  # serial: "" # the run stops if another instrument answers
  # calibration: {certificate: "", due: 2030-12-31}

# The routes below suppose a 20-relay actuator card in the first slot, then a 4 x 8 matrix card for each 8 inputs.
switches:
  k1:
    driver: keysight-daq970a
    resource: TCPIP0::192.0.2.21::5025::SOCKET
  k2:
    driver: keysight-daq970a
    resource: TCPIP0::192.0.2.22::5025::SOCKET

divider:
  ratio: 20000 # from its certificate
  uncertainty: 0.2 % # expanded, k = 2
  # calibration: {certificate: "", due: 2030-12-31}

# Calibrated resistors. One that is not listed counts as nominal, within 5 %.
# parts:
#   r10: {value: 4.99 kΩ, uncertainty: 0.1 %}

# The relays that each logical route closes, as the manual's fixture is wired.
routes:
  source: {g1: k1/101, g2: k1/102}
  path: {divider: k1/103, differentiator: k1/104, common-mode: [k1/105, k1/106]}
  series: {none: k1/107, z1: k1/108, z2: k1/109}
  offset: {none: k1/110, plus: k1/111, minus: k1/112}
  load: {r8: k1/113, short: k1/114, r9: k1/115, r10: k1/116, r11: k1/117, r12: k1/118}
  meter: {source: k1/119, bus: k1/120}
  inputs: # one line a channel
    - {signal: k1/211, ground: k1/221, z1: k1/231}
    - {signal: k1/212, ground: k1/222, z1: k1/232}
    - {signal: k1/213, ground: k1/223, z1: k1/233}
    - {signal: k1/214, ground: k1/224, z1: k1/234}
    - {signal: k1/215, ground: k1/225, z1: k1/235}
    - {signal: k1/216, ground: k1/226, z1: k1/236}
    - {signal: k1/217, ground: k1/227, z1: k1/237}
    - {signal: k1/218, ground: k1/228, z1: k1/238}
    - {signal: k1/311, ground: k1/321, z1: k1/331}
    - {signal: k1/312, ground: k1/322, z1: k1/332}
    - {signal: k1/313, ground: k1/323, z1: k1/333}
    - {signal: k1/314, ground: k1/324, z1: k1/334}
    - {signal: k1/315, ground: k1/325, z1: k1/335}
    - {signal: k1/316, ground: k1/326, z1: k1/336}
    - {signal: k1/317, ground: k1/327, z1: k1/337}
    - {signal: k1/318, ground: k1/328, z1: k1/338}
    - {signal: k2/111, ground: k2/121, z1: k2/131}
    - {signal: k2/112, ground: k2/122, z1: k2/132}
    - {signal: k2/113, ground: k2/123, z1: k2/133}

# Relays that must never all be closed together.
interlocks:
  - [k1/101, k1/102] # the two generators
  - [k1/111, k1/112] # the two offsets
  - [k1/105, k1/114] # a generator into a short

# Where scans and recorder files arrive. Paths count from this file's folder.
scans:
  folder: scans
  # sane: "fujitsu:fi-7160:1" # or a SANE device, as `scanimage -L` names it
  # escl: scanner.example # or a network scanner
  # calibration: scanner.json # from `eegbench calibrate-scanner`

# decision-rule: guard-band # the default is simple acceptance
# language: fr
# signing-key: laboratory.key # from `eegbench keygen`
