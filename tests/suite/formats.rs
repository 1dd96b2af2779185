//! Saving and loading each format, and the programs that automata compile to.
