# Four pressure sensors. With --stations, or for SAC files that hold their own places, leave the geometry out.
geometry:
  coordinates:                 # latitude, longitude, height
    - [48.8516, 13.7131, 0]
    - [48.8527, 13.7135, 0]
    - [48.8518, 13.7150, 0]
    - [48.8519, 13.7140, 0]
sector:
  bearing: [305, 335]          # clockwise from north
band_hz: [1, 5]
