# Active load x 1.5, with the slack's upper limit lifted, as in the MOEP paper.
name: load_150
load_scale: 1.5
lift_slack_limit: true
