//! Finite automata and regular expressions, with the constructions of a first course.
//!
//! Each construction gives the textbook's automaton with the textbook's state names. Whatever
//! can blow up takes a [`Budget`], and fails with [`LimitExceeded`] instead of running away.
//!
//! ```
//! use fa::automata::{self, Budget, Regex};
//!
//! # fn main() -> Result<(), automata::LimitExceeded> {
//! let budget = Budget::default();
//! let bit = Regex::union([Regex::word(&["0"]), Regex::word(&["1"])]);
//! let ends_in_01 = Regex::concat([bit.repeat(0, None), Regex::word(&["0", "1"])]);
//!
//! let dfa = automata::minimize(&automata::thompson(&ends_in_01, &budget)?, &budget)?;
//! assert_eq!(dfa.state_count(), 3);
//! assert_eq!(automata::words(&dfa, 3, &budget)?, ["01", "001", "101"]);
//! # Ok(())
//! # }
//! ```
//!
//! A [`Builder`] makes an automaton from named states. The subset construction names its states by
//! their sets, and languages are compared exactly:
//!
//! ```
//! use fa::automata::{self, Budget, Builder, Regex};
//!
//! # fn main() -> Result<(), automata::LimitExceeded> {
//! let budget = Budget::default();
//! let mut builder = Builder::default();
//! let (p, q) = (builder.state("p"), builder.state("q"));
//! builder.start(p);
//! builder.accept(q);
//! builder.add_move(p, Some("a"), p);
//! builder.add_move(p, Some("a"), q);
//!
//! let dfa = automata::determinize(&builder.into_nfa(), &budget)?;
//! assert_eq!(dfa.name(1).to_string(), "{p,q}");
//! assert_eq!(automata::search(&dfa, "baab a", &budget)?, [1..3, 5..6]);
//!
//! let any = automata::thompson(&Regex::word(&["a"]).repeat(0, None), &budget)?;
//! assert!(automata::is_subset(&dfa, &any, &budget)?);
//! assert_eq!(automata::counterexample(&dfa, &any, &budget)?.as_deref(), Some(""));
//! # Ok(())
//! # }
//! ```
//!
//! A budget turns a blow-up into an error:
//!
//! ```
//! use fa::automata::{self, Budget, LimitExceeded};
//!
//! # fn main() -> Result<(), LimitExceeded> {
//! let budget = Budget::default().with_max_states(1_000);
//! let nfa = automata::worst_case(30, &budget)?;
//! assert_eq!(automata::determinize(&nfa, &budget).err(), Some(LimitExceeded::States(1_000)));
//! # Ok(())
//! # }
//! ```

mod alphabet;
mod antichain;
mod automaton;
mod budget;
mod builder;
mod classes;
mod compare;
mod draft;
mod enumerate;
mod epsilon;
mod exploration;
mod families;
mod graph;
mod homomorphism;
mod inclusion;
mod int;
mod isomorphism;
mod keywords;
mod lazy_dfa;
mod minimize;
mod name;
mod names;
mod numbered;
mod partition;
mod parts;
mod pool;
mod product;
mod pumping;
mod random;
mod reduce;
mod refine;
mod regex;
mod regular_ops;
mod reshape;
mod run;
pub(crate) mod search;
mod state_sets;
mod stoppable;
mod subset;
mod tabulate;
pub(crate) mod text;
pub(crate) mod threads;

pub use alphabet::Alphabet;
pub use automaton::{Automaton, StateId};
pub use budget::{Budget, LimitExceeded};
pub use builder::Builder;
pub use compare::{
    counterexample, distinguish, equivalent, first_excess, is_empty, is_finite, is_subset,
    is_universal,
};
pub use enumerate::{count, sample, shortest, words, words_of_length};
pub use epsilon::{EpsilonRemoval, remove_epsilon};
pub use families::{contains, nth_from_end, worst_case};
pub use homomorphism::{Homomorphism, image, preimage};
pub use int::Int;
pub use isomorphism::{identical, isomorphic};
pub use keywords::{KeywordMethod, from_words, keywords};
pub use minimize::{minimize, nerode_classes};
pub use name::Name;
pub use parts::{half, left_quotient, prefix, right_quotient, substring, suffix};
pub use product::{complement, difference, intersect, intersect_by_de_morgan, product};
pub use regex::{Regex, eliminate_states, glushkov, thompson, to_regex};
pub use regular_ops::{concat, plus, power, reverse, single_final, star, union};
pub use reshape::{complete, reachable, trim};
pub use run::{accepting_path, accepts, delta, delta_star, epsilon_closure, trace};
pub use search::{search, search_overlapping};
pub use subset::{determinize, power_set};

pub(crate) use alphabet::Symbol;
pub(crate) use budget::{Limited, Progress};
pub(crate) use compare::first_difference;
pub(crate) use enumerate::distances_to_accepting;
pub(crate) use names::made_distinct;
pub(crate) use numbered::{EPSILON_SYMBOL, NumberedNfa};
pub(crate) use pumping::Pump;
pub(crate) use random::Random;
pub(crate) use regex::MAX_DEPTH as MAX_REGEX_DEPTH;
pub(crate) use regex::{
    Expr as RegexExpr, Generalised, Kind as RegexKind, KleeneTable, Source as RegexSource,
    arden_plan, best_plan, shorten, thompson_pieces,
};
pub(crate) use regular_ops::union_of_all;
pub(crate) use run::accepting_steps;
pub(crate) use tabulate::Listing;
