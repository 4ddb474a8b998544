# A 19-lead digital recorder. Its record is read from exported EDF or BDF
# files, and from a printout where the standard asks for one.
model: Example Digital 19
serial: "000002"
maker: Example Instruments
owner: Example Hospital

digital: true
prints: true
# The lead on each channel, in the order of the bench file's inputs.
leads: [Fp1, Fp2, F3, F4, C3, C4, P3, P4, O1, O2, F7, F8, T3, T4, T5, T6, Fz, Cz, Pz]
warm-up: 5 min

sensitivities: [1, 2, 5, 10, 20, 50, 100, 200] # µV/mm
speeds: [15, 30, 60, 120, 240] # mm/s
time-constants: [0.3 s, 1 s, 3 s, 10 s]
low-passes: [15 Hz, 30 Hz, 70 Hz, 150 Hz]
working-band: {time-constant: 1 s, low-pass: 150 Hz}

calibrator: {shape: sine, frequency: 5 Hz, voltages: [50 µV]}
ohmmeter: {}

paper: {page: 280 mm}

# No controls are listed, so a person sets the filters and starts the printout.
