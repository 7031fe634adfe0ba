# A KrakenSDR's five antennas on a circle, numbered as its own software has them: channel 0 on +x, and the next clockwise from above.
# Azimuths still run counter-clockwise from channel 0. Leave out 'clockwise' if your antennas do too.
# Measure your own radius; neighbours should be under half a wavelength apart.
geometry:
  circle: {sensors: 5, radius: 0.2, clockwise: true}
  unit: meters

# The receiver hears 2.4 MHz at once, so cut out the channel of your transmitter.
# 'locsme inspect kraken://HOST --array krakensdr.yaml' lists the channels in use, and prints beams to put here.
# Tune the receiver beside the channel, say to 433.7 MHz, since it has a spike at the very tuning.
band_hz: [433.90 MHz, 433.94 MHz]
sector:
  azimuth: [20, 40]

# Live frames and .iqf files state their tuning and their rate. For raw samples, state them here:
# frequency_hz: 433.7 MHz
# sample_rate_hz: 2.4 MHz
