NAME demo
OBJSENSE MAX
ROWS
 N  OBJ
 E  rng     
 L  c[0]    
 L  c[1]    
 G  R3      
LAZYCONS
 L  lazy    
COLUMNS
    x[0,0]    OBJ       1
    x[0,0]    rng       1
    x[0,1]    OBJ       1
    x[0,1]    c[0]      1
    x[1,0]    OBJ       1
    x[1,0]    c[0]      1
    x[1,0]    c[1]      1
    x[1,1]    OBJ       1
    x[1,1]    c[1]      1
    y         OBJ       3.3333333333333331e-01
    y         rng       1
    y         lazy      1
    e         OBJ       1
    gen       OBJ       0
    Rgrng     rng       1
RHS
    RHS1      OBJ       -5
    RHS1      rng       2.5
    RHS1      c[0]      3
    RHS1      c[1]      3
    RHS1      R3        -1
    RHS1      lazy      2
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 UP BND1      x[0,0]    4
 UP BND1      x[0,1]    4
 UP BND1      x[1,0]    4
 UP BND1      x[1,1]    4
 FR BND1      y       
 MI BND1      e       
 UP BND1      e         -1
 UP BND1      Rgrng     1.5
ENDATA
