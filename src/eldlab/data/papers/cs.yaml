# Figures are quoted, to keep the digits as printed. See docs/reference/paper-files.md.
citation: >-
  Mustafa and Abdilahi, "A Cuckoo Search Optimization Scheme for Non-Convex Economic Load Dispatch"
  (2017)
conclusions:
  - statement: The best pa is 0.8 on 13 units, and 0.9 on 40.
    test: best
    groups: [pa on ieee13, pa on ieee40]
    favoured: {pa on ieee13: [0.8], pa on ieee40: [0.9]}
  - statement: The best beta is 0.3 on 13 units, and 0.6 on 40.
    test: best
    groups: [beta on ieee13, beta on ieee40]
    favoured: {beta on ieee13: [0.3], beta on ieee40: [0.6]}
  - statement: 50 nests do better than 10 to 30, in the same number of iterations.
    test: beats
    groups: [pop_size on ieee13, pop_size on ieee40]
    favoured: [50]
    rivals: [10, 20, 30]
  - statement: Tuned, CS reaches the printed best costs.
    test: reaches
    groups: [final run on ieee13, final run on ieee40]
  - statement: CS does as well as the published methods, or better.
    reason: >-
      We do not have those methods' programs. Their printed costs are set against the proved bound.
assumptions:
  - >-
    The paper cites its repair from Park et al. without printing it. Our first reading is our
    version of that repair, under which the paper's penalty factor has no effect. The others let one
    unit close the balance, with the penalty of its eq. 7.
  - >-
    A budget of N + 2 N K evaluations stands for K iterations of N nests.
  - >-
    The final runs name no parameters. We use the best values of the sweeps (pa 0.8 and beta 0.3 on
    13 units; 0.9 and 0.6 on 40) with 80 nests, the top of the recommended range. The reading with
    beta 1 is also inside those ranges, and was added after it was seen to do well.
  - >-
    Table 6 prints no costs. We take Table 8's cost to be that of Table 6's CS dispatch. Its other
    dispatches are only checked for feasibility.
not_rerun:
  - >-
    The methods that it takes from other papers.
config: {trials: 100, constraints: park}
readings:
  repair13:
    Park's repair: {}
    first unit as slack: {constraints: slack}
    last unit as slack: {constraints: slack, slack_unit: 13}
  repair40:
    Park's repair: {}
    first unit as slack: {constraints: slack}
    last unit as slack: {constraints: slack, slack_unit: 40}
  final13:
    Park's repair: {}
    first unit as slack: {constraints: slack}
    last unit as slack: {constraints: slack, slack_unit: 13}
    50 nests: {algo: {pop_size: 50}}
    50 nests and beta 1: {algo: {pop_size: 50, beta: 1.0}}
  final40:
    Park's repair: {}
    first unit as slack: {constraints: slack}
    last unit as slack: {constraints: slack, slack_unit: 40}
    50 nests: {algo: {pop_size: 50}}
    50 nests and beta 1: {algo: {pop_size: 50, beta: 1.0}}
entries:
  - kind: trials
    table: Table 2
    label: ieee13, pa = 0
    group: pa on ieee13
    at: 0
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, pa: 0.0}}
    figures: {min: '17965.65', mean: '17994.99', max: '18045.72', std: '19.39'}
  - kind: trials
    table: Table 2
    label: ieee13, pa = 0.1
    group: pa on ieee13
    at: 0.1
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, pa: 0.1}}
    figures: {min: '17964.26', mean: '17993.39', max: '18049.49', std: '16.75'}
  - kind: trials
    table: Table 2
    label: ieee13, pa = 0.2
    group: pa on ieee13
    at: 0.2
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, pa: 0.2}}
    figures: {min: '17964.04', mean: '17996.40', max: '18039.56', std: '18.77'}
  - kind: trials
    table: Table 2
    label: ieee13, pa = 0.3
    group: pa on ieee13
    at: 0.3
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, pa: 0.3}}
    figures: {min: '17968.19', mean: '17990.70', max: '18053.01', std: '14.22'}
  - kind: trials
    table: Table 2
    label: ieee13, pa = 0.4
    group: pa on ieee13
    at: 0.4
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, pa: 0.4}}
    figures: {min: '17968.43', mean: '17988.01', max: '18029.16', std: '12.52'}
  - kind: trials
    table: Table 2
    label: ieee13, pa = 0.5
    group: pa on ieee13
    at: 0.5
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, pa: 0.5}}
    figures: {min: '17965.61', mean: '17983.81', max: '18010.09', std: '10.31'}
  - kind: trials
    table: Table 2
    label: ieee13, pa = 0.6
    group: pa on ieee13
    at: 0.6
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, pa: 0.6}}
    figures: {min: '17964.29', mean: '17979.32', max: '18005.11', std: '8.04'}
  - kind: trials
    table: Table 2
    label: ieee13, pa = 0.7
    group: pa on ieee13
    at: 0.7
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, pa: 0.7}}
    figures: {min: '17964.03', mean: '17978.82', max: '18001.68', std: '7.89'}
  - kind: trials
    table: Table 2
    label: ieee13, pa = 0.8
    group: pa on ieee13
    at: 0.8
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, pa: 0.8}}
    figures: {min: '17964.01', mean: '17978.58', max: '18005.77', std: '8.80'}
  - kind: trials
    table: Table 2
    label: ieee13, pa = 0.9
    group: pa on ieee13
    at: 0.9
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, pa: 0.9}}
    figures: {min: '17963.96', mean: '17985.47', max: '18024.30', std: '13.89'}
  - kind: trials
    table: Table 2
    label: ieee13, pa = 1
    group: pa on ieee13
    at: 1
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, pa: 1.0}}
    figures: {min: '17995.99', mean: '18044.65', max: '18091.59', std: '19.79'}
  - kind: trials
    table: Table 2
    label: ieee40, pa = 0
    group: pa on ieee40
    at: 0
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, pa: 0.0}}
    figures: {min: '121582.20', mean: '122335.49', max: '123765.82', std: '415.82'}
  - kind: trials
    table: Table 2
    label: ieee40, pa = 0.1
    group: pa on ieee40
    at: 0.1
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, pa: 0.1}}
    figures: {min: '121734.64', mean: '122321.23', max: '123631.95', std: '319.15'}
  - kind: trials
    table: Table 2
    label: ieee40, pa = 0.2
    group: pa on ieee40
    at: 0.2
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, pa: 0.2}}
    figures: {min: '121826.36', mean: '122405.56', max: '123253.16', std: '255.39'}
  - kind: trials
    table: Table 2
    label: ieee40, pa = 0.3
    group: pa on ieee40
    at: 0.3
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, pa: 0.3}}
    figures: {min: '121891.60', mean: '122334.64', max: '122919.62', std: '191.90'}
  - kind: trials
    table: Table 2
    label: ieee40, pa = 0.4
    group: pa on ieee40
    at: 0.4
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, pa: 0.4}}
    figures: {min: '121924.19', mean: '122275.60', max: '122724.37', std: '170.99'}
  - kind: trials
    table: Table 2
    label: ieee40, pa = 0.5
    group: pa on ieee40
    at: 0.5
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, pa: 0.5}}
    figures: {min: '121732.06', mean: '122154.52', max: '122502.34', std: '136.36'}
  - kind: trials
    table: Table 2
    label: ieee40, pa = 0.6
    group: pa on ieee40
    at: 0.6
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, pa: 0.6}}
    figures: {min: '121788.78', mean: '122035.06', max: '122301.28', std: '110.95'}
  - kind: trials
    table: Table 2
    label: ieee40, pa = 0.7
    group: pa on ieee40
    at: 0.7
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, pa: 0.7}}
    figures: {min: '121673.67', mean: '121882.39', max: '122104.73', std: '90.57'}
  - kind: trials
    table: Table 2
    label: ieee40, pa = 0.8
    group: pa on ieee40
    at: 0.8
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, pa: 0.8}}
    figures: {min: '121611.91', mean: '121751.54', max: '121928.75', std: '68.09'}
  - kind: trials
    table: Table 2
    label: ieee40, pa = 0.9
    group: pa on ieee40
    at: 0.9
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, pa: 0.9}}
    figures: {min: '121522.84', mean: '121702.83', max: '121905.23', std: '74.70'}
  - kind: trials
    table: Table 2
    label: ieee40, pa = 1
    group: pa on ieee40
    at: 1
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, pa: 1.0}}
    figures: {min: '124548.58', mean: '125431.99', max: '125970.83', std: '262.45'}
  - kind: trials
    table: Table 3
    label: ieee13, pop_size = 10
    group: pop_size on ieee13
    at: 10
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 100010, algo: {name: cs, pop_size: 10}}
    figures: {min: '17964.61', mean: '18019.44', max: '18082.71', std: '31.39'}
  - kind: trials
    table: Table 3
    label: ieee13, pop_size = 20
    group: pop_size on ieee13
    at: 20
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 200020, algo: {name: cs, pop_size: 20}}
    figures: {min: '17966.21', mean: '18007.61', max: '18058.15', std: '22.35'}
  - kind: trials
    table: Table 3
    label: ieee13, pop_size = 30
    group: pop_size on ieee13
    at: 30
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 300030, algo: {name: cs, pop_size: 30}}
    figures: {min: '17973.33', mean: '18001.85', max: '18055.66', std: '20.67'}
  - kind: trials
    table: Table 3
    label: ieee13, pop_size = 40
    group: pop_size on ieee13
    at: 40
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 400040, algo: {name: cs, pop_size: 40}}
    figures: {min: '17972.98', mean: '17994.03', max: '18038.63', std: '13.46'}
  - kind: trials
    table: Table 3
    label: ieee13, pop_size = 50
    group: pop_size on ieee13
    at: 50
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, pop_size: 50}}
    figures: {min: '17971.11', mean: '17994.34', max: '18032.30', std: '15.38'}
  - kind: trials
    table: Table 3
    label: ieee13, pop_size = 60
    group: pop_size on ieee13
    at: 60
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 600060, algo: {name: cs, pop_size: 60}}
    figures: {min: '17969.68', mean: '17989.55', max: '18036.60', std: '13.91'}
  - kind: trials
    table: Table 3
    label: ieee13, pop_size = 70
    group: pop_size on ieee13
    at: 70
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 700070, algo: {name: cs, pop_size: 70}}
    figures: {min: '17964.57', mean: '17988.67', max: '18033.15', std: '13.54'}
  - kind: trials
    table: Table 3
    label: ieee13, pop_size = 80
    group: pop_size on ieee13
    at: 80
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 800080, algo: {name: cs, pop_size: 80}}
    figures: {min: '17971.83', mean: '17987.27', max: '18020.13', std: '10.03'}
  - kind: trials
    table: Table 3
    label: ieee13, pop_size = 90
    group: pop_size on ieee13
    at: 90
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 900090, algo: {name: cs, pop_size: 90}}
    figures: {min: '17966.99', mean: '17984.78', max: '18030.63', std: '10.58'}
  - kind: trials
    table: Table 3
    label: ieee13, pop_size = 100
    group: pop_size on ieee13
    at: 100
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 1000100, algo: {name: cs, pop_size: 100}}
    figures: {min: '17969.98', mean: '17981.87', max: '18008.15', std: '7.61'}
  - kind: trials
    table: Table 3
    label: ieee40, pop_size = 10
    group: pop_size on ieee40
    at: 10
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 100010, algo: {name: cs, pop_size: 10}}
    figures: {min: '121593.82', mean: '122302.90', max: '123391.66', std: '413.71'}
  - kind: trials
    table: Table 3
    label: ieee40, pop_size = 20
    group: pop_size on ieee40
    at: 20
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 200020, algo: {name: cs, pop_size: 20}}
    figures: {min: '121629.36', mean: '122210.64', max: '122983.12', std: '249.75'}
  - kind: trials
    table: Table 3
    label: ieee40, pop_size = 30
    group: pop_size on ieee40
    at: 30
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 300030, algo: {name: cs, pop_size: 30}}
    figures: {min: '121885.28', mean: '122321.96', max: '123055.98', std: '222.76'}
  - kind: trials
    table: Table 3
    label: ieee40, pop_size = 40
    group: pop_size on ieee40
    at: 40
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 400040, algo: {name: cs, pop_size: 40}}
    figures: {min: '121875.47', mean: '122346.55', max: '122810.65', std: '230.61'}
  - kind: trials
    table: Table 3
    label: ieee40, pop_size = 50
    group: pop_size on ieee40
    at: 50
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, pop_size: 50}}
    figures: {min: '121868.19', mean: '122353.61', max: '122854.05', std: '208.65'}
  - kind: trials
    table: Table 3
    label: ieee40, pop_size = 60
    group: pop_size on ieee40
    at: 60
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 600060, algo: {name: cs, pop_size: 60}}
    figures: {min: '121936.31', mean: '122393.99', max: '122915.20', std: '216.24'}
  - kind: trials
    table: Table 3
    label: ieee40, pop_size = 70
    group: pop_size on ieee40
    at: 70
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 700070, algo: {name: cs, pop_size: 70}}
    figures: {min: '121961.71', mean: '122406.39', max: '122867.49', std: '208.00'}
  - kind: trials
    table: Table 3
    label: ieee40, pop_size = 80
    group: pop_size on ieee40
    at: 80
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 800080, algo: {name: cs, pop_size: 80}}
    figures: {min: '122013.98', mean: '122400.95', max: '122765.92', std: '185.07'}
  - kind: trials
    table: Table 3
    label: ieee40, pop_size = 90
    group: pop_size on ieee40
    at: 90
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 900090, algo: {name: cs, pop_size: 90}}
    figures: {min: '121964.50', mean: '122436.43', max: '123170.22', std: '208.11'}
  - kind: trials
    table: Table 3
    label: ieee40, pop_size = 100
    group: pop_size on ieee40
    at: 100
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 1000100, algo: {name: cs, pop_size: 100}}
    figures: {min: '121865.22', mean: '122413.07', max: '122826.50', std: '183.94'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 0.3
    group: beta on ieee13
    at: 0.3
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 0.3}}
    figures: {min: '17964.30', mean: '17972.52', max: '17975.66', std: '1.61'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 0.4
    group: beta on ieee13
    at: 0.4
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 0.4}}
    figures: {min: '17964.07', mean: '17973.09', max: '17983.05', std: '2.44'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 0.5
    group: beta on ieee13
    at: 0.5
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 0.5}}
    figures: {min: '17963.88', mean: '17980.20', max: '18016.99', std: '8.42'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 0.6
    group: beta on ieee13
    at: 0.6
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 0.6}}
    figures: {min: '17963.87', mean: '17985.17', max: '18036.33', std: '11.14'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 0.7
    group: beta on ieee13
    at: 0.7
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 0.7}}
    figures: {min: '17963.91', mean: '17983.67', max: '18014.17', std: '9.34'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 0.8
    group: beta on ieee13
    at: 0.8
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 0.8}}
    figures: {min: '17965.22', mean: '17983.89', max: '18010.04', std: '9.00'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 0.9
    group: beta on ieee13
    at: 0.9
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 0.9}}
    figures: {min: '17972.55', mean: '17985.65', max: '18022.86', std: '11.30'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 1
    group: beta on ieee13
    at: 1
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 1.0}}
    figures: {min: '17970.25', mean: '17988.26', max: '18014.50', std: '10.04'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 1.1
    group: beta on ieee13
    at: 1.1
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 1.1}}
    figures: {min: '17966.01', mean: '17988.31', max: '18035.31', std: '11.62'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 1.2
    group: beta on ieee13
    at: 1.2
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 1.2}}
    figures: {min: '17973.09', mean: '17990.43', max: '18028.59', std: '12.63'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 1.3
    group: beta on ieee13
    at: 1.3
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 1.3}}
    figures: {min: '17963.98', mean: '17993.95', max: '18039.72', std: '16.03'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 1.4
    group: beta on ieee13
    at: 1.4
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 1.4}}
    figures: {min: '17969.48', mean: '17991.81', max: '18028.21', std: '12.10'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 1.5
    group: beta on ieee13
    at: 1.5
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 1.5}}
    figures: {min: '17973.05', mean: '17994.03', max: '18045.37', std: '15.38'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 1.6
    group: beta on ieee13
    at: 1.6
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 1.6}}
    figures: {min: '17964.44', mean: '17994.67', max: '18045.14', std: '16.53'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 1.7
    group: beta on ieee13
    at: 1.7
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 1.7}}
    figures: {min: '17973.22', mean: '17991.59', max: '18041.65', std: '12.91'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 1.8
    group: beta on ieee13
    at: 1.8
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 1.8}}
    figures: {min: '17969.10', mean: '17994.83', max: '18054.14', std: '16.26'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 1.9
    group: beta on ieee13
    at: 1.9
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 1.9}}
    figures: {min: '17973.03', mean: '17990.48', max: '18047.97', std: '13.73'}
  - kind: trials
    table: Table 4
    label: ieee13, beta = 2
    group: beta on ieee13
    at: 2
    readings: repair13
    config: {system: ieee13, penalty_factor: 100, budget: 500050, algo: {name: cs, beta: 2.0}}
    figures: {min: '17975.40', mean: '18018.80', max: '18080.06', std: '22.67'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 0.3
    group: beta on ieee40
    at: 0.3
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 0.3}}
    figures: {min: '121658.67', mean: '121934.07', max: '122124.13', std: '95.51'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 0.4
    group: beta on ieee40
    at: 0.4
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 0.4}}
    figures: {min: '121559.54', mean: '121687.26', max: '121807.87', std: '57.34'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 0.5
    group: beta on ieee40
    at: 0.5
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 0.5}}
    figures: {min: '121417.72', mean: '121538.22', max: '121672.72', std: '58.48'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 0.6
    group: beta on ieee40
    at: 0.6
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 0.6}}
    figures: {min: '121417.84', mean: '121537.68', max: '121672.54', std: '48.82'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 0.7
    group: beta on ieee40
    at: 0.7
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 0.7}}
    figures: {min: '121434.32', mean: '121556.80', max: '121733.53', std: '64.12'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 0.8
    group: beta on ieee40
    at: 0.8
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 0.8}}
    figures: {min: '121461.68', mean: '121600.48', max: '121773.60', std: '69.42'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 0.9
    group: beta on ieee40
    at: 0.9
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 0.9}}
    figures: {min: '121519.33', mean: '121706.03', max: '121897.93', std: '78.55'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 1
    group: beta on ieee40
    at: 1
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 1.0}}
    figures: {min: '121578.72', mean: '121836.29', max: '122080.87', std: '92.70'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 1.1
    group: beta on ieee40
    at: 1.1
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 1.1}}
    figures: {min: '121692.76', mean: '121978.12', max: '122278.89', std: '138.99'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 1.2
    group: beta on ieee40
    at: 1.2
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 1.2}}
    figures: {min: '121714.33', mean: '122125.54', max: '122397.63', std: '155.19'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 1.3
    group: beta on ieee40
    at: 1.3
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 1.3}}
    figures: {min: '121835.95', mean: '122194.39', max: '122722.54', std: '175.60'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 1.4
    group: beta on ieee40
    at: 1.4
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 1.4}}
    figures: {min: '121902.25', mean: '122330.52', max: '122958.24', std: '221.32'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 1.5
    group: beta on ieee40
    at: 1.5
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 1.5}}
    figures: {min: '121854.77', mean: '122372.00', max: '123061.53', std: '218.11'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 1.6
    group: beta on ieee40
    at: 1.6
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 1.6}}
    figures: {min: '121938.35', mean: '122433.46', max: '123008.21', std: '224.44'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 1.7
    group: beta on ieee40
    at: 1.7
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 1.7}}
    figures: {min: '121887.86', mean: '122487.83', max: '123089.03', std: '254.89'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 1.8
    group: beta on ieee40
    at: 1.8
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 1.8}}
    figures: {min: '122074.86', mean: '122587.94', max: '123175.86', std: '238.81'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 1.9
    group: beta on ieee40
    at: 1.9
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 1.9}}
    figures: {min: '122133.90', mean: '122575.41', max: '123104.77', std: '221.53'}
  - kind: trials
    table: Table 4
    label: ieee40, beta = 2
    group: beta on ieee40
    at: 2
    readings: repair40
    config: {system: ieee40, penalty_factor: 500, budget: 500050, algo: {name: cs, beta: 2.0}}
    figures: {min: '122252.39', mean: '122643.99', max: '123406.02', std: '203.71'}
  - kind: trials
    table: Table 7
    label: ieee13
    group: final run on ieee13
    at: CS
    readings: final13
    config: {system: ieee13, penalty_factor: 100, budget: 1600080, algo: {name: cs, pa: 0.8, beta: 0.3,
      pop_size: 80, iterations: 10000}}
    figures: {min: '17963.83', mean: '17965.43', max: '17972.81', std: '3.22'}
    headline: true
  - kind: trials
    table: Table 8
    label: ieee40
    group: final run on ieee40
    at: CS
    readings: final40
    config: {system: ieee40, penalty_factor: 500, budget: 2400080, algo: {name: cs, pa: 0.9, beta: 0.6,
      pop_size: 80, iterations: 15000}}
    figures: {min: '121412.72', mean: '121438.17', max: '121492.82', std: '16.07'}
    headline: true
  - kind: dispatch
    table: Table 5
    label: ieee13, DEC-SQP
    config: {system: ieee13}
    figures: {mw: 628.32 149.24 223.17 109.85 109.87 109.87 109.82 109.87 60.00 40.00 40.00 55.00 55.00,
      cost: '17963.94'}
  - kind: dispatch
    table: Table 5
    label: ieee13, IGA MU
    config: {system: ieee13}
    figures: {mw: 628.32 148.10 224.27 109.86 109.86 109.86 109.86 109.87 60.00 40.00 40.00 55.00 55.00,
      cost: '17963.98'}
  - kind: dispatch
    table: Table 5
    label: ieee13, ICA-PSO
    config: {system: ieee13}
    figures: {mw: 628.32 149.60 222.75 109.86 109.86 60.00 109.87 109.87 109.87 40.00 40.00 55.00 55.00,
      cost: '17963.88'}
  - kind: dispatch
    table: Table 5
    label: ieee13, QPSO
    config: {system: ieee13}
    figures: {mw: 538.56 224.70 150.09 109.87 109.87 109.87 109.87 109.87 109.87 77.41 40.00 55.01 55.01,
      cost: '17969.01'}
  - kind: dispatch
    table: Table 5
    label: ieee13, NSS
    config: {system: ieee13}
    figures: {mw: 448.80 300.50 299.20 60.00 109.90 109.90 61.90 109.90 109.90 40.00 40.00 55.00 55.00,
      cost: '17976.95'}
  - kind: dispatch
    table: Table 5
    label: ieee13, SDE
    config: {system: ieee13}
    figures: {mw: 628.32 149.60 222.75 109.87 109.87 109.87 60.00 109.87 109.87 40.00 40.00 55.00 55.00,
      cost: '17963.83'}
  - kind: dispatch
    table: Table 5
    label: ieee13, CS
    config: {system: ieee13}
    figures: {mw: 628.32 222.76 149.60 109.87 109.87 60.00 109.87 109.87 109.86 40.00 40.00 55.00 55.00,
      cost: '17963.8343'}
  - kind: dispatch
    table: Table 6
    label: ieee40, MPSO
    config: {system: ieee40}
    figures: {mw: 114.00 114.00 120.00 182.22 97.00 140.00 300.00 299.02 300.00 130.00 94.00 94.00 125.00
      304.49 394.61 305.32 490.27 500.00 511.40 512.17 550.00 523.66 534.67 550.00 525.06 540.16 10.00 10.00
      10.00 97.00 190.00 190.00 190.00 200.00 200.00 200.00 110.00 110.00 110.00 512.96}
  - kind: dispatch
    table: Table 6
    label: ieee40, DEC-SQP
    config: {system: ieee40}
    figures: {mw: 111.76 111.56 97.40 179.73 91.66 140.00 300.00 300.00 284.60 130.00 168.80 94.00 214.76
      394.28 304.52 304.52 489.28 489.28 511.28 511.28 523.28 523.28 523.28 523.28 523.28 523.28 10.00 10.00
      10.00 90.33 190.00 190.00 190.00 200.00 200.00 200.00 110.00 110.00 110.00 511.28}
  - kind: dispatch
    table: Table 6
    label: ieee40, QPSO
    config: {system: ieee40}
    figures: {mw: 111.20 111.70 97.40 179.73 90.14 140.00 259.60 284.80 284.84 130.00 168.80 168.80 214.76
      304.53 394.28 394.28 489.28 489.28 511.28 511.28 523.28 523.28 523.29 523.28 523.29 523.28 10.01 10.01
      10.00 88.47 190.00 190.00 190.00 164.91 165.36 167.19 110.00 107.01 110.00 511.36}
  - kind: dispatch
    table: Table 6
    label: ieee40, BBO
    config: {system: ieee40}
    figures: {mw: 110.82 111.09 97.40 179.75 88.21 139.99 259.59 284.62 284.65 130.03 94.01 94.26 304.52
      394.26 304.51 394.25 489.33 489.30 511.31 511.25 523.32 523.31 523.36 523.29 523.30 523.28 10.03 10.00
      10.03 88.15 189.99 189.99 190.00 164.85 192.99 199.99 109.99 110.00 109.98 511.28}
  - kind: dispatch
    table: Table 6
    label: ieee40, NPSO-LRS
    config: {system: ieee40}
    figures: {mw: 113.98 114.00 97.42 179.73 89.65 105.40 259.75 288.45 284.65 204.81 168.83 94.00 214.77
      394.29 304.52 394.28 489.28 489.28 511.28 511.30 523.29 523.29 523.28 523.30 523.29 523.29 10.00 10.00
      10.00 89.01 190.00 190.00 190.00 200.00 165.14 172.03 110.00 110.00 93.10 511.30}
  - kind: dispatch
    table: Table 6
    label: ieee40, SDE
    config: {system: ieee40}
    figures: {mw: 110.80 110.80 97.40 179.73 87.80 140.00 259.60 284.60 284.60 130.00 94.00 94.00 214.76
      394.28 394.28 394.28 489.28 489.28 511.28 511.28 523.28 523.28 523.28 523.28 523.28 523.28 10.00 10.00
      10.00 87.80 190.00 190.00 190.00 164.80 200.00 194.40 110.00 110.00 110.00 511.28}
  - kind: dispatch
    table: Table 6
    label: ieee40, CS
    config: {system: ieee40}
    figures: {mw: 110.95 111.54 97.43 179.80 94.11 140.00 259.63 284.88 284.80 130.00 168.85 94.00 214.79
      394.35 394.28 304.53 489.31 489.27 511.29 511.29 523.31 523.48 523.30 523.32 523.30 523.34 10.00 10.03
      10.00 88.20 190.00 190.00 190.00 200.00 200.00 165.31 110.00 110.00 110.00 511.30, cost: '121412.72'}
  - kind: others
    table: Table 7
    label: ieee13
    config: {system: ieee13}
    figures: {'MSL [21]': '18158.68', 'PSO [22]': '18030.72', 'IFEP [11]': '17994.07',
      'HEP_SQP [22]': '17991.03', 'AIS [23]': '17977.0905', 'HDE [24]': '17975.73', 'DPSO [25]': '17976.31',
      'HMAPSO [25]': '17969.31', 'NDS [26]': '17976.9512', 'PSO TVAC [27]': '17963.879',
      'NEW PSO [27]': '18120.594', 'DE [28]': '17963.83', 'PSO-SQP [29]': '17969.93',
      'EP-SQP [29]': '17991.03', 'PSO [29]': '18030.72', 'ED-DE [30]': '17963.86',
      'ST-HDE [24]': '17963.89', 'FAPSO [31]': '17963.84', 'FAPSO-NM [31]': '17963.84',
      'PSO [31]': '18030.72', 'HGA [32]': '17963.83', 'CASO [33]': '17965.15', 'FCASO-SQP [33]': '17964.08',
      'GSA [34]': '17963.84', 'CLPO [35]': '17970.67', 'SQP-CLPSO [35]': '17973.12',
      'NPSO [36]': '17976.015', 'HHS [37]': '17963.8293', 'DEC-SQP [38]': '17963.9401',
      'BFO [39]': '17974.48', 'GA-PS-SQP [40]': '17964.25', 'TSARGA [41]': '17963.94',
      'ABC [42]': '17963.86', 'aBBOmDE [43]': '17963.8521', 'IHSWM [44]': '17963.83',
      'MsEBBO/sin [45]': '17963.8292', 'MsEBBO [45]': '17963.8292', 'θ-PSO [46]': '17963.8297',
      'FA [47]': '17963.83', 'SDE [17]': '17963.83', CS: '17963.83'}
  - kind: others
    table: Table 8
    label: ieee40
    config: {system: ieee40}
    figures: {'MODE [48]': '121836.9839', 'NSGA-II [48]': '124963.5028', 'HBMO [49]': '121416.03',
      'IHBMO [49]': '121412.7533', 'MBFA [50]': '121415.653', 'DE [51]': '121840',
      'DEC(2)-SQP(1) [52]': '121741.9793', 'EP [29]': '122624.35', 'CPSO-SQP [53]': '121458.54',
      'FCASO-SQP [33]': '121456.98', 'θ-PSO [46]': '121420.9027', 'PSO [29]': '123930.45',
      'PSO [54]': '122588.5093', 'PSO [55]': '121800.13', 'ACO [55]': '121532.41', 'GA [55]': '121996.40',
      'CSO [54]': '121461.6707', 'BBO [56]': '121479.5029', 'ABC [42]': '121441.03',
      'HDE [24]': '121698.51', 'IABC [57]': '121412.75', 'IABC-LS [57]': '121412.73',
      'ABC [58]': '121515.1', 'ABCLogistic [58]': '121440.2', 'ABCTend [58]': '121418.51',
      'MABC/P/log [59]': '121412.591816', 'MABC/D/Cat [59]': '121412.540947', 'SOH_PSO [60]': '121501.14',
      CS: '121412.72'}
