import pulp

problem = pulp.LpProblem("p", pulp.LpMaximize)
x = problem.add_variable("x", 0)
problem.objective = x
problem += x <= 4
