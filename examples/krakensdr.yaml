# A KrakenSDR's five antennas on a circle: channel 0 on +x, the next counter-clockwise from above.
# Measure your own radius; neighbours should be under half a wavelength apart.
geometry:
  circle: {sensors: 5, radius: 0.2}
  unit: meters
# If your antennas are numbered clockwise, add:
# channels: [0, 4, 3, 2, 1]
frequency_hz: 433.92e6
sector:
  azimuth: [20, 40]
