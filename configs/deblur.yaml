# Sharpens images that are out of focus, having learned from synthetic ones.
#
# A model undoes the blur that it was trained on, so give yours as an array or
# a picture, and examples like your own images if you have any:
#
#   splista train deblur --set operator.kernel=psf.npy --set signals.file=photos/
#   splista apply runs/deblur --y blurred.png --out sharp.png

seed: 1

operator:
  kernel:                   # a disc 7 pixels across
    - [0,     0,     0.027, 0.027, 0.027, 0,     0]
    - [0,     0.027, 0.027, 0.027, 0.027, 0.027, 0]
    - [0.027, 0.027, 0.027, 0.027, 0.027, 0.027, 0.027]
    - [0.027, 0.027, 0.027, 0.028, 0.027, 0.027, 0.027]
    - [0.027, 0.027, 0.027, 0.027, 0.027, 0.027, 0.027]
    - [0,     0.027, 0.027, 0.027, 0.027, 0.027, 0]
    - [0,     0,     0.027, 0.027, 0.027, 0,     0]
  mode: open                # the scene goes on past the frame, as in a photograph;
                            # circular is for blurs simulated by FFT

signals:                    # for your own, replace this key with  file: photos/
  kind: dead-leaves         # overlapping ellipses, with edges at every scale

noise:
  sigma: 0.01               # on a scale of 0 to 1

network:
  kind: filters

training:
  effort: normal            # quick takes a sixth as long, thorough ten times
