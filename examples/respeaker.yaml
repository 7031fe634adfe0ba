# A ReSpeaker USB Mic Array v2.0 with its six-channel firmware: four microphones on a circle.
# Channel 0 is its own processed sound and channel 5 is playback, so both are left out.
# Azimuth 0 points at the first microphone. Check the sense of rotation with 'locsme inspect'.
geometry:
  circle: {sensors: 4, radius: 0.032}
  unit: meters
channels: [1, 2, 3, 4]
speed: air
sector:
  azimuth: [-15, 15]
