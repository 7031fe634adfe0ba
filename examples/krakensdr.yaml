# A KrakenSDR's five antennas on a circle, numbered as its own software has them: channel 0 on +x, and the next clockwise from above.
# Azimuths still run counter-clockwise from channel 0. Leave out 'clockwise' if your antennas do too.
# Measure your own radius; neighbours should be under half a wavelength apart.
geometry:
  circle: {sensors: 5, radius: 0.2, clockwise: true}
  unit: meters
# For kraken:// and .iqf files, remove this line: their frames give the frequency, and a retune is then followed.
frequency_hz: 433.92e6
sector:
  azimuth: [20, 40]
