# Twelve antennas in a line along +y, half a wavelength apart. Azimuth 0 is broadside.
geometry:
  line: {sensors: 12, spacing: 0.5}
  unit: wavelengths
sector:
  azimuth: [5, 15]
