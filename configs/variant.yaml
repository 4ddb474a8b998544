# A laboratory's variant of a standard, for --variant. Whatever it leaves out
# stays as in the standard, and reports list each departure.
name: Method M-12, for a laboratory at altitude
standard: r89
valid-months: 12

conditions:
  pressure: {lower: 75} # kPa

clauses:
  - clause: 5.3.2
    repeats: 5
    limits:
      - {lower: -4, upper: 4} # %
