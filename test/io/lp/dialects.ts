// One model in the layout of each tool: maximise 5 make - 4 open + 2.5 sell - hedge + 7.5, where make is a whole number,
// open is binary, hedge is free, and 1 <= make + sell <= 7. Its optimum is 30.5, at 3, 1, 4 and -2.
export const DIALECTS = {
  Pyomo: String.raw`\* Source Pyomo model name=mill *\

max 
profit:
+5 make(1_a)
-4 open
+2.5 sell
-1 hedge
+7.5 ONE_VAR_CONSTANT

s.t.

c_u_room_:
+1 make(1_a)
-3.5 open
<= 0

r_l_band_:
+1 make(1_a)
+1 sell
>= 1

r_u_band_:
+1 make(1_a)
+1 sell
<= 7

c_l_floor_:
+1 hedge
+0 ONE_VAR_CONSTANT
>= -2

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= make(1_a) <= +inf
   0 <= open <= 1
   0 <= sell <= 4.5
   -inf <= hedge <= +inf
general
  make(1_a)
binary
  open
end
`,
  linopy: `max

obj:

+5.0 x0
-4.0 x1
+2.5 x2
-1.0 x3
+7.5 x4


s.t.

c0:
+1.0 x0
-3.5 x1
<= -0.0

c1:
+1.0 x0
+1.0 x2
>= +1.0

c2:
+1.0 x0
+1.0 x2
<= +7.0

c3:
+1.0 x3
>= -2.0


bounds

+0.0 <= x0 <= +inf
+0.0 <= x2 <= +4.5
-inf <= x3 <= +inf
+1.0 <= x4 <= +1.0


binary

x1


general

x0
end
`,
  PuLP: String.raw`\* mill *\
Maximize
OBJ: 5 make_(1,_'a') - 4 open + 2.5 sell
 - hedge + 7.5 one
Subject To
_C1: make_(1,_'a') - 3.5 open <= 0
_C2: make_(1,_'a') + sell >= 1
_C3: make_(1,_'a') + sell <= 7
_C4: hedge >= -2
Bounds
 hedge free
 0 <= make_(1,_'a')
 one = 1
 sell <= 4.5
Generals
make_(1,_'a')
Binaries
open
End
`,
  JuMP: `maximize
obj: 7.5 + 5 make_1,a_ - 4 open + 2.5 sell - 1 hedge
subject to
room: 1 make_1,a_ - 3.5 open <= 0
band: 1 <= 1 make_1,a_ + 1 sell <= 7
c1: 1 hedge >= -2
Bounds
make_1,a_ >= 0
0 <= sell <= 4.5
hedge free
General
make_1,a_
Binary
open
End
`,
  GLPK: String.raw`\* Problem: mill *\

Maximize
 profit: + 5 make(1,a) - 4 open + 2.5 sell - hedge
\* constant term = 7.5 *\

Subject To
 room: + make(1,a) - 3.5 open <= 0
 band: + make(1,a) + sell - ~r_2 = 1
 floor: + hedge >= -2

Bounds
 0 <= ~r_2 <= 6
 0 <= open <= 1
 0 <= sell <= 4.5
 hedge free

Generals
 make(1,a)
 open

End
`,
  HiGHS: String.raw`\ File written by HiGHS .lp file handler
max
 obj: +5 make -4 open +2.5 sell -1 hedge +7.5
st
 room: +1 make -3.5 open <= +0
 bandlo: +1 make +1 sell >= +1
 bandup: +1 make +1 sell <= +7
 floor: +1 hedge >= -2
 empty: >= -1
bounds
 open <= 1
 sell <= 4.5
 hedge free
bin
 open
gen
 make
semi
end
`,
  SCIP: String.raw`\ SCIP STATISTICS
\   Problem name     : mill
\   Variables        : 4 (1 binary, 1 integer, 0 implicit integer, 2 continuous)
Maximize
 Obj: +5 make#1$a -4 open +2.5 sell
      -1 hedge +7.5
Subject to
 room: +1 make#1$a -3.5 open <= +0
 band_lhs: +1 make#1$a +1 sell >= +1
 band_rhs: +1 make#1$a +1 sell <= +7
 floor: +1 hedge >= -2
Bounds
 0 <= open <= 1
 0 <= make#1$a <= +inf
 0 <= sell <= 4.5
 hedge free
Binaries
 open
Generals
 make#1$a
End
`,
};
