@NFA-explicit
# The names of the states in fa:
# q0 is p.
# q1 is a b.
# q2 is (q,1).
%Alphabet-enum + 0 1
%Epsilon eps
%Initial q0 q1
%Final q2
q0 0 q2
q0 eps q2
q1 1 q0
q2 + q0
q2 1 q0
