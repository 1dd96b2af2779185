//! How good a finished drawing is. Lower is better, in the units of the router's costs.

use super::graph::Graph;
use super::router::Routed;

/// The usual distance between neighbouring states.
pub(super) const PITCH: f64 = 72.0;

/// What each fault adds, so that a small drawing with none beats any that has one.
pub(super) const FAULT_SCORE: f64 = 10_000.0;

/// `liking` scales all but faults, and is below 1 for a shape that suits the automaton.
pub(super) fn score(graph: &Graph, routed: &Routed, liking: f64) -> f64 {
    let drawing = &routed.drawing;
    let centre = |state: usize| drawing.nodes[state].centre;
    let mut cost = routed.cost;
    for (edge, stroke) in
        graph.edges.iter().zip(&drawing.strokes).filter(|(edge, _)| edge.is_link())
    {
        let along = centre(edge.to) - centre(edge.from);
        let is_slanted = along.x.abs() > 0.5 && along.y.abs() > 0.5;
        let weight = if graph.states[edge.to].is_dead { 0.35 } else { 1.0 };
        cost += weight * (14.0 * stroke.path.length() / PITCH + if is_slanted { 5.0 } else { 0.0 });
    }
    // Reading goes from the start on the left towards the right.
    for (state, _, parent) in graph.breadth_first() {
        let step =
            parent.filter(|_| !graph.states[state].is_dead).map(|p| centre(state).x - centre(p).x);
        cost += step.map_or(0.0, |step| {
            if step < -1.0 {
                22.0
            } else if step < 1.0 {
                8.0
            } else {
                0.0
            }
        });
    }
    if let Some(first) = graph.starts().map(|start| centre(start).x).reduce(f64::min) {
        cost += 160.0
            * drawing.nodes.iter().filter(|node| node.centre.x < first - 1.0).count().min(2) as f64;
    }
    let size = drawing.bounds().size();
    cost += 3.0 * size.area() / (PITCH * PITCH) + 0.3 * (size.height - 0.8 * size.width).max(0.0);
    cost * liking + FAULT_SCORE * routed.faults as f64
}
