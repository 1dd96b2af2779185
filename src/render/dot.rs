//! A graph as DOT, in the usual style for automata.

use super::number;
use crate::diagram::{Drawing, EdgeKind, Graph};
use crate::document::Math;

fn quoted(text: &str) -> String {
    // Graphviz reads entities, and escapes such as \N, even inside quotes.
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

/// With a drawing, each node has its place in it, which `neato -n` keeps and `dot` ignores.
pub fn render(graph: &Graph, drawing: Option<&Drawing>) -> String {
    let mut out = String::from("digraph automaton {\n  rankdir=LR;\n  node [shape=circle];\n");
    let place = |point: kurbo::Point| {
        format!(", pos=\"{},{}\"", number(1.4 * point.x, 0), number(-1.4 * point.y, 0))
    };
    let colour = |is_marked: bool| {
        if is_marked {
            format!(", color=\"#{}\", penwidth=2", super::svg::MARK_COLOURS[0])
        } else {
            String::new()
        }
    };
    let label = |math: &Math| format!("label={}", quoted(&math.to_string()));
    for (index, state) in graph.states.iter().enumerate() {
        let node = drawing.map(|drawing| drawing.nodes[index]);
        let shape = match (node.is_some_and(|node| node.radii.x > node.radii.y), state.is_accepting)
        {
            (false, false) => "",
            (false, true) => ", shape=doublecircle",
            (true, false) => ", shape=ellipse",
            (true, true) => ", shape=ellipse, peripheries=2",
        };
        let name = quoted(&state.name.written(&|text| !text.contains(char::is_control)));
        let place = node.map_or_else(String::new, |node| place(node.centre));
        out += &format!("  {index} [label={name}{shape}{}{place}];\n", colour(state.is_marked));
    }
    for (index, edge) in graph.edges.iter().enumerate() {
        let (from, to) = (edge.from, edge.to);
        if edge.kind == EdgeKind::Entry {
            let place = drawing.map_or_else(String::new, |drawing| {
                place(drawing.strokes[index].path.curves[0].p0)
            });
            out += &format!("  start{to} [shape=point{place}];\n  start{to} -> {to};\n");
        } else {
            out +=
                &format!("  {from} -> {to} [{}{}];\n", label(&edge.label), colour(edge.is_marked));
        }
    }
    out + "}\n"
}
