operator: {n: 24, kernel: [0.2, 1, -0.4, 0.1], mode: same}
network: {layers: 4, knots: 8, precision: float64}
training: {steps: 20}
evaluation: {trials: 10, baselines: [genie]}
