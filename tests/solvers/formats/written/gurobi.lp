\ Model demo
\ LP format - for model browsing. Use MPS format to capture full model detail.
Maximize
  x[0,0] + x[0,1] + x[1,0] + x[1,1] + 0.3333333333333333 y + e + 0 gen
   + 5 Constant
Subject To
 rng: x[0,0] + y + Rgrng = 2.5
 c[0]: x[0,1] + x[1,0] <= 3
 c[1]: x[1,0] + x[1,1] <= 3
 R3: >= -1
Lazy Constraints
 lazy: y <= 2
Bounds
\ Note: variable lower bounds are 0 unless specified otherwise
 x[0,0] <= 4
 x[0,1] <= 4
 x[1,0] <= 4
 x[1,1] <= 4
 y free
 -infinity <= e <= -1
 Rgrng <= 1.5
 Constant = 1
End
