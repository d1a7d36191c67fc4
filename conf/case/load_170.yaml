# Active load x 1.7, with the slack's upper limit lifted, as in the MOEP paper.
name: load_170
load_scale: 1.7
lift_slack_limit: true
