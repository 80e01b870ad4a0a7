# Paths are relative to this file. What is left out is chosen from the data.
operator: {file: H.npy}        # M×N
signals: {file: examples.npy}  # signals like those to be recovered
noise: {sigma: 0.01}           # standard deviation of the noise in a measurement
