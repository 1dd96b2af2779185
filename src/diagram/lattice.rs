//! Improving a placement by simulated annealing on a lattice of half units.
//!
//! People draw automata in rows and columns, so the states stay on the lattice. The cost is a
//! quick guess at what the router will make of them, with every edge taken as straight.

use kurbo::{Point, Vec2};

use super::graph::Graph;
use super::route::segments_cross;
use crate::automata::{Budget, Limited, Random};

struct Link {
    ends: [usize; 2],
    /// How much its length and slant matter.
    weight: f64,
    /// Whether the second end was first reached along it, and so belongs to its right.
    leads_on: bool,
}

pub(super) struct Annealer<'a> {
    graph: &'a Graph,
    links: Vec<Link>,
    incident: Vec<Vec<usize>>,
    start: Option<usize>,
    free: Vec<usize>,
}

impl<'a> Annealer<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let found = graph.breadth_first();
        let mut links: Vec<Link> = Vec::new();
        let tree = found.iter().filter_map(|&(state, _, parent)| Some(([parent?, state], true)));
        let mut incident = vec![Vec::<usize>::new(); graph.states.len()];
        for (ends, leads_on) in tree.chain(graph.links().map(|edge| ([edge.from, edge.to], false)))
        {
            if !incident[ends[0]].iter().any(|&known| links[known].ends.contains(&ends[1])) {
                let is_dead = graph.states[ends[1]].is_dead;
                ends.iter().for_each(|&end| incident[end].push(links.len()));
                links.push(Link {
                    ends,
                    weight: if is_dead { 0.3 } else { 1.0 },
                    leads_on: leads_on && !is_dead,
                });
            }
        }
        let free =
            (0..graph.states.len()).filter(|&state| graph.states[state].pin.is_none()).collect();
        Self { graph, links, incident, start: graph.starts().next(), free }
    }

    /// Moves each free state to the nearest point of the lattice that has room for it.
    pub fn snap(&self, places: &mut [Point]) {
        let wanted: Vec<Point> = self.free.iter().map(|&state| places[state]).collect();
        self.free.iter().for_each(|&state| places[state] = Point::new(f64::MAX, f64::MAX));
        for (&state, wanted) in self.free.iter().zip(wanted) {
            let centre = Point::new((2.0 * wanted.x).round() / 2.0, (2.0 * wanted.y).round() / 2.0);
            let ring = |reach: i32| {
                let steps = [(0, 1), (1, 0), (0, -1), (1, 1), (1, -1), (-1, 0), (-1, 1), (-1, -1)];
                steps.map(|(x, y)| {
                    centre + Vec2::new(f64::from(x * reach), f64::from(y * reach)) / 2.0
                })
            };
            places[state] = (0..)
                .flat_map(ring)
                .find(|&place| occupant(places, place, state).is_none())
                .unwrap_or(centre);
        }
    }

    /// The best placement met in `moves` tries, starting at `heat`, and its cost.
    pub fn anneal(
        &self,
        mut places: Vec<Point>,
        heat: f64,
        moves: usize,
        seed: u64,
        budget: &Budget,
    ) -> Limited<(f64, Vec<Point>)> {
        self.snap(&mut places);
        let mut random = Random::new(seed);
        let (mut cost, mut best) = (0.0, (0.0, places.clone()));
        for step in 0..if self.free.is_empty() { 0 } else { moves } {
            budget.spend(8 * self.links.len())?;
            let state = self.free[random.below(self.free.len())];
            let near = match self.incident[state].as_slice() {
                links @ [_, ..] if random.below(2) == 0 => {
                    self.links[links[random.below(links.len())]].ends[random.below(2)]
                }
                _ => state,
            };
            let mut offset = || [-1.0, -1.0, -0.5, 0.0, 0.0, 0.5, 1.0, 1.0][random.below(8)];
            let mut target = places[near] + Vec2::new(offset(), offset());
            let old = places[state];
            let partner = occupant(&places, target, state);
            if target == old || partner.is_some_and(|other| self.graph.states[other].pin.is_some())
            {
                continue;
            }
            target = partner.map_or(target, |other| places[other]);
            // A swap is two moves, and for a moment both states are on one point.
            let mut change = self.shift(&mut places, state, target);
            change += partner.map_or(0.0, |other| self.shift(&mut places, other, old));
            let temperature = heat * (1.0 - step as f64 / moves as f64).powi(2) + 0.02;
            if change <= 0.0 || random.fraction() < (-change / temperature).exp() {
                cost += change;
                if cost < best.0 - 1e-9 {
                    best.0 = cost;
                    best.1.copy_from_slice(&places);
                }
            } else {
                places[state] = old;
                partner.into_iter().for_each(|other| places[other] = target);
            }
        }
        let total = (0..places.len()).map(|state| self.cost_around(&best.1, state)).sum();
        Ok((total, best.1))
    }

    fn shift(&self, places: &mut [Point], state: usize, target: Point) -> f64 {
        let before = self.cost_around(places, state);
        places[state] = target;
        self.cost_around(places, state) - before
    }

    /// Every term of the cost that depends on where `state` is.
    fn cost_around(&self, places: &[Point], state: usize) -> f64 {
        let here = places[state];
        let mut cost = 0.0;
        for link in self.incident[state].iter().map(|&index| &self.links[index]) {
            let [from, to] = link.ends.map(|end| places[end]);
            let along = to - from;
            let slant = if along.y == 0.0 {
                0.0
            } else if along.x == 0.0 {
                0.12
            } else {
                0.22
            };
            cost += link.weight * (0.7 * along.hypot2().sqrt() + slant);
            if link.leads_on && along.x < 1.0 {
                cost += if along.x < 0.0 { 0.9 } else { 0.35 };
            }
            for other in self
                .links
                .iter()
                .filter(|other| !other.ends.iter().any(|end| link.ends.contains(end)))
            {
                if properly_cross((from, to), (places[other.ends[0]], places[other.ends[1]])) {
                    cost += 3.0;
                }
            }
            let bystanders = (0..places.len()).filter(|other| !link.ends.contains(other));
            cost += bystanders.map(|other| obstruction(from, to, places[other])).sum::<f64>();
        }
        for link in self.links.iter().filter(|link| !link.ends.contains(&state)) {
            cost += obstruction(places[link.ends[0]], places[link.ends[1]], here);
        }
        let others = (0..places.len()).filter(|&other| other != state);
        cost + others
            .map(|other| self.standing(places, state, other) + self.standing(places, other, state))
            .sum::<f64>()
    }

    /// The start keeps the others to its right and near its row, and a dead state keeps below.
    #[inline]
    fn standing(&self, places: &[Point], state: usize, other: usize) -> f64 {
        let offset = places[other] - places[state];
        if self.start == Some(state) {
            0.08 * offset.y.abs()
                + if offset.x < 0.0 {
                    3.0
                } else if offset.x == 0.0 {
                    0.2
                } else {
                    0.0
                }
        } else if self.graph.states[state].is_dead && offset.y >= 0.0 {
            if offset.y > 0.0 { 0.3 } else { 0.15 }
        } else {
            0.0
        }
    }
}

/// A state other than `except` that is too close to `place`.
fn occupant(places: &[Point], place: Point, except: usize) -> Option<usize> {
    let is_close =
        |other: Point| (other.x - place.x).abs() < 0.99 && (other.y - place.y).abs() < 0.99;
    (0..places.len()).find(|&other| other != except && is_close(places[other]))
}

#[inline]
fn properly_cross(first: (Point, Point), second: (Point, Point)) -> bool {
    segments_cross(first, second) && segments_cross((first.1, first.0), (second.1, second.0))
}

/// What it costs that a state at `place` is in the way. Along a row, an arc easily avoids it.
#[inline]
fn obstruction(from: Point, to: Point, place: Point) -> f64 {
    let (along, offset) = (to - from, place - from);
    let (ahead, aside, length) = (along.dot(offset), along.cross(offset), along.hypot2());
    if ahead <= 0.0 || ahead >= length || aside * aside > 0.16 * length {
        0.0
    } else if along.y == 0.0 {
        0.5
    } else {
        1.8
    }
}
