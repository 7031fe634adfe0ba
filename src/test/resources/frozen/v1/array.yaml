geometry:
  circle: {sensors: 3, radius: 0.1}
  unit: meters
sector: {azimuth: [170, -170], elevation: [0, 10], range: 5}
frequency_hz: 1.24e9
sample_rate_hz: 48000
speed: light
algorithm: locsme-sg
tuning: {memory: 4096, loading: 10, step: 0.1, error_bound: 0.5}
noise_power: 1.0e-3
calibration: {gain_db: [0, 1, -1], phase_deg: [0, 10, -10]}
channels: [2, 0, 3]
status_every: 1024
frame: 256
