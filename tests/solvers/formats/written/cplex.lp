\ENCODING=ISO-8859-1
\Problem name: 

Maximize
 obj1: x#0 + 0.333333333333333 y#1 + _e#2 + 0 u_v#3 + 5
Subject To
 c1: x#0 + y#1 - Rgc1  = 1
 c2: >= -1
Bounds
 0 <= x#0 <= 4
      y#1 Free
 -Inf <= _e#2 <= -1
 0 <= Rgc1 <= 1.5
End
