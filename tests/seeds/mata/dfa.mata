@NFA-explicit
# The names of the states in fa:
# q0 is {p}.
# q1 is {p,q}.
%Alphabet-enum a b
%Initial q0
%Final q1
q0 a q0
q0 b q1
q1 a q0
q1 b q1
