# Removes Gaussian noise from images, having learned from synthetic ones.
#
# A filters network shrinks an image's responses to small learned filters, with
# a spline for each filter and layer. It is trained on small windows, and then
# applies to grey or colour images of any size:
#
#   splista train denoise
#   splista apply runs/denoise --y noisy.png --out clean.png
#
# Examples like your own images do better: --set signals.file=photos/

seed: 1

operator:
  kind: identity            # y = x + noise

signals:                    # for your own, replace this key with  file: photos/
  kind: dead-leaves         # overlapping ellipses, with edges at every scale

noise:
  sigma: [0.04, 0.2]        # on a scale of 0 to 1: about 10 to 50 of 255. One
                            # model serves the range; a single number works too

network:
  kind: filters

training:
  effort: normal            # quick takes a sixth as long, thorough ten times
