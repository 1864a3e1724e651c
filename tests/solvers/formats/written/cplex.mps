* ENCODING=ISO-8859-1
NAME          
ROWS
 N  obj1    
 G  c1      
 G  c2      
COLUMNS
    x         obj1                           -1
    x         c1                              1
    y         obj1           -0.333333333333333
    y         c1                              1
    e         obj1                           -1
    u v       obj1      0
RHS
    rhs       obj1                           -5
    rhs       c1                              1
    rhs       c2                             -1
RANGES
    rng       c1                            1.5
BOUNDS
 UP bnd       x                               4
 FR bnd       y       
 MI bnd       e       
 UP bnd       e                              -1
ENDATA
