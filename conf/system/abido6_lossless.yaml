# abido6 without its losses; 283.4 MW.
name: abido6_lossless
