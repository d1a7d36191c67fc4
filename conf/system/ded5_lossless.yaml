# ded5 without its losses; 24 hours.
name: ded5_lossless
