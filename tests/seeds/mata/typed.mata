@NFA
%Alphabet a b
%Initial q0
%Final q1 # c
%Epsilon e
q0 a q1
q1 e "q 0"
