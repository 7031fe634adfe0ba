# For the job's --defaults: what to assume of arrays whose producers send only samples.
# The first pattern that matches the array id counts; * stands for any text.
"roof-*":
  geometry: {line: {sensors: 8, spacing: 0.5}, unit: wavelengths}
  sector: {azimuth: [-10, 10]}
"buoy-*":
  geometry: {line: {sensors: 16, spacing: 0.25}, unit: meters}
  speed: water
  sector: {azimuth: [30, 45]}
