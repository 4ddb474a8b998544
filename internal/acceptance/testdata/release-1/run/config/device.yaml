# Written by the simulator of eegbench. It describes no real recorder.
model: Simulated EEG-8
channels: 8
warm-up: 15 min
serial: "SIM-000001"
maker: eegbench simulator
country: Simulated
owner: Simulated Hospital

sensitivities: [1, 2, 5, 10, 20, 50, 100, 200] # µV/mm
speeds: [15, 30, 60] # mm/s
time-constants: [0.1, 0.3, 1] # s
low-passes: [15, 35, 70, 150] # Hz
working-band: {time-constant: 1 s, low-pass: 150 Hz}

calibrator: {shape: square, frequency: 1 Hz, voltages: [2, 5, 10, 20, 50, 100, 200, 500, 1000]} # µV
marker: {interval: 1 s, pen: bottom}
ohmmeter: {query: "OHM? {channel}"}

paper:
  page: 300 mm
  ruling: 5 mm

controls:
  sensitivity: {command: "SENS {value}", channel-command: "SENS {value},{channel}", reply: OK}
  speed: {command: "SPEED {value}", reply: OK}
  time-constant: {command: "TC {value}", reply: OK}
  low-pass: {command: "LP {value}", reply: OK}
  calibrator: {command: "CAL {value}", reply: OK}
  ohmmeter: {command: "OHM {value}", reply: OK}
  paper: {reply: OK, positions: [{value: on, command: RUN}, {value: off, command: STOP}]}
