# Written by the simulator of eegbench. It holds only while that simulator runs.
name: virtual
simulator: TCPIP0::127.0.0.1::33311::SOCKET

laboratory: {name: Simulated Laboratory}
mains: {frequency: 50 Hz, voltage: 220 V}

generators:
  g1:
    resource: TCPIP0::127.0.0.1::41379::SOCKET
    link: {timeout: 10 s}
    output: 1
    calibration: {certificate: SIMULATED-G1, due: 2036-12-31}
  g2:
    resource: TCPIP0::127.0.0.1::41379::SOCKET
    link: {timeout: 10 s}
    output: 2
    calibration: {certificate: SIMULATED-G1, due: 2036-12-31}
meter:
  resource: TCPIP0::127.0.0.1::38203::SOCKET
  link: {timeout: 10 s}
  calibration: {certificate: SIMULATED-M1, due: 2036-12-31}
switches:
  k1:
    resource: TCPIP0::127.0.0.1::34441::SOCKET
    link: {timeout: 10 s}
recorder:
  resource: TCPIP0::127.0.0.1::43379::SOCKET
  link: {timeout: 10 s}

divider:
  ratio: 10001
  uncertainty: 0.05 %
  calibration: {certificate: SIMULATED-D1, due: 2036-12-31}
parts:
  r7: {value: 620 kΩ, uncertainty: 0.1 %}
  r8: {value: 5 kΩ, uncertainty: 0.1 %}
  r9: {value: 1 kΩ, uncertainty: 0.1 %}
  r10: {value: 5 kΩ, uncertainty: 0.1 %}
  r11: {value: 20 kΩ, uncertainty: 0.1 %}
  r12: {value: 50 kΩ, uncertainty: 0.1 %}

routes:
  source:
    g1: ["k1/101"]
    g2: ["k1/102"]
  path:
    divider: ["k1/103"]
    differentiator: ["k1/104"]
    common-mode: ["k1/105", "k1/106"]
  series:
    none: ["k1/107"]
    z1: ["k1/108"]
    z2: ["k1/109"]
  offset:
    none: ["k1/110"]
    plus: ["k1/111"]
    minus: ["k1/112"]
  load:
    r8: ["k1/113"]
    short: ["k1/114"]
    r9: ["k1/115"]
    r10: ["k1/116"]
    r11: ["k1/117"]
    r12: ["k1/118"]
  meter:
    source: ["k1/119"]
    bus: ["k1/120"]
  inputs:
    - {signal: ["k1/211"], ground: ["k1/221"], z1: ["k1/231"]}
    - {signal: ["k1/212"], ground: ["k1/222"], z1: ["k1/232"]}
    - {signal: ["k1/213"], ground: ["k1/223"], z1: ["k1/233"]}
    - {signal: ["k1/214"], ground: ["k1/224"], z1: ["k1/234"]}
    - {signal: ["k1/215"], ground: ["k1/225"], z1: ["k1/235"]}
    - {signal: ["k1/216"], ground: ["k1/226"], z1: ["k1/236"]}
    - {signal: ["k1/217"], ground: ["k1/227"], z1: ["k1/237"]}
    - {signal: ["k1/218"], ground: ["k1/228"], z1: ["k1/238"]}
interlocks:
  - ["k1/101", "k1/102"]
  - ["k1/111", "k1/112"]
  - ["k1/105", "k1/114"]

scans:
  folder: "/srv/eegbench/scans"
signing-key: laboratory.key
