//! An automaton's moves as a petgraph graph, read in place, and the questions asked of it.

use std::cell::OnceCell;
use std::iter::{Copied, Filter};
use std::slice::Iter;

use petgraph::Direction;
use petgraph::algo::kosaraju_scc;
use petgraph::visit::{
    Dfs, GraphBase, IntoNeighbors, IntoNeighborsDirected, IntoNodeIdentifiers, Reversed, VisitMap,
    Visitable,
};

use super::automaton::{Automaton, NO_STATE, StateId};
use super::draft::grouped;

/// The states and moves, without labels. Incoming moves are indexed when first asked for.
struct Graph<'a> {
    automaton: &'a Automaton,
    incoming: OnceCell<(Vec<usize>, Vec<StateId>)>,
}

type Neighbours<'a> = Filter<Copied<Iter<'a, StateId>>, fn(&StateId) -> bool>;

fn present(states: &[StateId]) -> Neighbours<'_> {
    states.iter().copied().filter(|&state| state != NO_STATE)
}

impl<'a> Graph<'a> {
    fn new(automaton: &'a Automaton) -> Self {
        Self { automaton, incoming: OnceCell::new() }
    }
}

impl GraphBase for Graph<'_> {
    type NodeId = StateId;
    type EdgeId = (StateId, StateId);
}

impl<'g> IntoNeighbors for &'g Graph<'_> {
    type Neighbors = Neighbours<'g>;

    fn neighbors(self, state: StateId) -> Neighbours<'g> {
        present(self.automaton.raw_row(state).1)
    }
}

impl<'g> IntoNeighborsDirected for &'g Graph<'_> {
    type NeighborsDirected = Neighbours<'g>;

    fn neighbors_directed(self, state: StateId, direction: Direction) -> Neighbours<'g> {
        if direction == Direction::Outgoing {
            return self.neighbors(state);
        }
        let (bounds, sources) = self.incoming.get_or_init(|| {
            let into = |from| self.neighbors(from).map(move |to| (to as usize, from));
            grouped(self.automaton.state_count(), self.automaton.states().flat_map(into))
        });
        present(&sources[bounds[state as usize]..bounds[state as usize + 1]])
    }
}

impl IntoNodeIdentifiers for &Graph<'_> {
    type NodeIdentifiers = std::ops::Range<StateId>;

    fn node_identifiers(self) -> Self::NodeIdentifiers {
        self.automaton.states()
    }
}

struct Visited(Vec<bool>);

impl VisitMap<StateId> for Visited {
    fn visit(&mut self, state: StateId) -> bool {
        !std::mem::replace(&mut self.0[state as usize], true)
    }

    fn is_visited(&self, state: &StateId) -> bool {
        self.0[*state as usize]
    }

    fn unvisit(&mut self, state: StateId) -> bool {
        std::mem::replace(&mut self.0[state as usize], false)
    }
}

impl Visitable for Graph<'_> {
    type Map = Visited;

    fn visit_map(&self) -> Visited {
        Visited(vec![false; self.automaton.state_count()])
    }

    fn reset_map(&self, map: &mut Visited) {
        *map = self.visit_map();
    }
}

fn reached<G>(graph: G, from: Vec<StateId>) -> Vec<bool>
where
    G: IntoNeighbors<NodeId = StateId> + Visitable<Map = Visited>,
{
    let mut search = Dfs::from_parts(from, graph.visit_map());
    while search.next(graph).is_some() {}
    search.discovered.0
}

impl Automaton {
    /// For each state, whether a start leads to it.
    pub(crate) fn reachable_states(&self) -> Vec<bool> {
        reached(&Graph::new(self), self.starts.clone())
    }

    /// For each state, whether it leads to an accepting state.
    pub(crate) fn live_states(&self) -> Vec<bool> {
        reached(Reversed(&Graph::new(self)), self.accepting_states().collect())
    }

    /// For each state, whether it lies on an accepting path.
    pub(crate) fn useful_states(&self) -> Vec<bool> {
        let both = self.reachable_states().into_iter().zip(self.live_states());
        both.map(|(reachable, live)| reachable && live).collect()
    }

    /// For each state, the number of its strongly connected component.
    pub(crate) fn components(&self) -> Vec<usize> {
        let mut component_of = vec![0; self.state_count()];
        for (number, component) in kosaraju_scc(&Graph::new(self)).into_iter().enumerate() {
            component.into_iter().for_each(|state| component_of[state as usize] = number);
        }
        component_of
    }
}
