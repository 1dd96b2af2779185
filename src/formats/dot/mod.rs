//! Graphviz's DOT, in the usual style for automata: a double circle accepts, and an arrow from a
//! point marks a start. `render::dot` writes it, with the wording that `exact` works out.

mod exact;
mod graph;
pub mod syntax;
mod text;

use rustc_hash::FxHashSet;

pub use self::exact::Exact;
use self::graph::{Edge, Graph, Node};
pub use self::text::quoted;
use super::kind::{Kind, finish};
use super::{Loaded, labels, line_of, names, on_line, warning};
use crate::automata::text::only_char;
use crate::automata::{Alphabet, Budget, Builder};
use crate::syntax::diagnostic::{Diagnostic, Fallible, abridged};

pub fn read(text: &str, set: Option<&Alphabet>, budget: &Budget) -> Fallible<Loaded> {
    let parsed = syntax::parse(text, budget)?;
    let mut graph = Graph::of(&parsed.statements, text, budget)?;
    let at_edge = |edge: &Edge<'_>, error| on_line(line_of(text, edge.at), error);
    if parsed.is_strict {
        let mut seen = FxHashSet::default();
        if let Some(edge) = graph.edges.iter().find(|edge| !seen.insert((edge.from, edge.to))) {
            let error =
                Diagnostic::unplaced("in a `strict` graph this edge replaces an earlier one");
            return Err(at_edge(
                edge,
                error.help("remove `strict`, or join the labels with a comma"),
            ));
        }
    }
    graph.edges.retain(|edge| !edge.attributes.text("style").contains("invis"));
    for edge in &mut graph.edges {
        match edge.attributes.text("dir") {
            "" | "forward" => {}
            "back" => std::mem::swap(&mut edge.from, &mut edge.to),
            _ => {
                let error = Diagnostic::unplaced("this edge does not point one way");
                return Err(at_edge(edge, error.help("give each direction an edge of its own")));
            }
        }
    }
    let kind = Kind::named(graph.attributes.text("fa_type"));
    let declared = graph.attributes.get("fa_alphabet").map(|list| text::shown(list, ""));
    let declared = declared.map(|list| labels::read(&list, None, budget)).transpose()?;
    let declared = declared.map(Alphabet::new);

    let mut builder = Builder::default();
    declared.iter().flat_map(Alphabet::symbols).for_each(|symbol| builder.add_symbol(symbol));
    let is_state = states(&graph, budget)?;
    let nodes = || graph.nodes.iter().enumerate().filter(|&(index, _)| is_state[index]);
    let texts = nodes().map(|(_, node)| {
        let name = node.name();
        budget.reserve(name.len(), 8).map(|()| name)
    });
    let mut ids = vec![None; graph.nodes.len()];
    for ((index, node), name) in nodes().zip(names::read(&texts.collect::<Result<Vec<_>, _>>()?)) {
        let state = *ids[index].insert(builder.state(name));
        if node.is_accepting() {
            builder.accept(state);
        }
    }

    let (mut has_start, mut long_label) = (false, None);
    for edge in &graph.edges {
        let Some(to) = ids[edge.to] else { continue };
        let Some(from) = ids[edge.from] else {
            builder.start(to);
            has_start = true;
            continue;
        };
        let label = edge.label();
        let symbols = labels::read(&label, declared.as_ref().or(set), budget);
        let symbols = symbols.map_err(|error| at_edge(edge, error))?;
        if symbols.is_empty() {
            let [from, to] = [edge.from, edge.to].map(|end| abridged(&graph.nodes[end].name(), 20));
            let error = Diagnostic::unplaced(format!("the edge from {from} to {to} has no label"))
                .help("give it a symbol or `ε`; a start's arrow comes from a `shape=point` node");
            return Err(at_edge(edge, error));
        }
        for symbol in symbols {
            let is_known = declared.as_ref().or(set).is_some_and(|known| known.contains(&symbol));
            if !is_known && !symbol.is_empty() && only_char(&symbol).is_none() {
                long_label.get_or_insert((edge, symbol.clone()));
            }
            builder.add_move(from, Some(&symbol), to);
        }
    }
    if !has_start && kind != Some(Kind::Nfa) {
        return Err(Diagnostic::unplaced("no state is marked as the start")
            .help("add an arrow from a point: `start [shape=point]; start -> q0`"));
    }
    let mut warnings = Vec::from_iter(long_label.map(|(edge, symbol)| {
        let long = warning(format!("`{}` is taken as one symbol", abridged(&symbol, 20)));
        at_edge(edge, long.help("put commas between symbols, or list this one in `set alphabet`"))
    }));
    if kind.is_none() && !nodes().any(|(_, node)| node.is_accepting()) {
        warnings.push(warning("no state is a double circle, so it accepts nothing"));
    }
    Ok(Loaded { warnings, ..Loaded::automaton(finish(builder, kind, budget)?, declared.is_some()) })
}

/// Whether each node is a state, rather than a caption or the tail of a start's arrow.
fn states(graph: &Graph<'_>, budget: &Budget) -> Fallible<Vec<bool>> {
    let mut is_state: Vec<bool> = graph.nodes.iter().map(|node| node.has_outline()).collect();
    for edge in &graph.edges {
        let label = edge.label();
        budget.spend(label.len() + 1)?;
        let is_plain = ["", "start"].iter().any(|word| label.trim().eq_ignore_ascii_case(word));
        is_state[edge.from] |= !is_plain;
        is_state[edge.to] = true;
    }
    Ok(is_state)
}

impl Node<'_> {
    fn name(&self) -> String {
        let label = self.attributes.get("label").map(|label| text::shown(label, &self.id.text));
        let label = label.map(|label| label.trim().to_string()).filter(|label| !label.is_empty());
        label.unwrap_or_else(|| self.id.text.clone())
    }

    fn has_outline(&self) -> bool {
        let is_bare =
            matches!(self.attributes.text("shape"), "point" | "none" | "plaintext" | "plain");
        let is_hidden = self.attributes.text("style").contains("invis") || self.rings() == 0;
        !is_bare && !is_hidden && !self.id.text.trim().is_empty()
    }

    fn rings(&self) -> u32 {
        let is_double = matches!(self.attributes.text("shape"), "doublecircle" | "doubleoctagon");
        self.attributes.text("peripheries").parse().unwrap_or(1 + u32::from(is_double))
    }

    fn is_accepting(&self) -> bool {
        self.rings() > 1
    }
}

impl Edge<'_> {
    fn label(&self) -> String {
        let given = ["label", "xlabel"].into_iter().filter_map(|key| self.attributes.get(key));
        given
            .map(|label| text::shown(label, ""))
            .find(|label| !label.is_empty())
            .unwrap_or_default()
    }
}
