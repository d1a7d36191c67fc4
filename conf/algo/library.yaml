# An optimiser of pymoo, niapy, pygmo or mealpy; algo=pymoo.DE is short for this.
name: pymoo.DE
