# Fills in images of which only a fifth of the pixels are known.
#
# The model is trained on a random mask, and then takes any image with its own
# mask, a picture that is white where a pixel is known:
#
#   splista train inpaint
#   splista apply runs/inpaint --y holes.png --mask known.png --out filled.png
#
# Examples like your own images do better: --set signals.file=photos/

seed: 1

operator:
  kind: mask
  rate: 0.2                 # the share of pixels that are known; or  mask: known.png

signals:                    # for your own, replace this key with  file: photos/
  kind: dead-leaves         # overlapping ellipses, with edges at every scale

noise:
  sigma: 0                  # the known pixels are exact

network:
  kind: filters

training:
  effort: normal            # quick takes a sixth as long, thorough ten times
