//! Tarjan's strongly connected components, for groups of bindings that need one another.

use crate::term::with_stack;

pub struct Component {
    pub members: Vec<usize>,
    pub is_recursive: bool,
}

struct Search<'a> {
    edges: &'a [Vec<usize>],
    /// For each node that has been seen, its place in `open`, or `CLOSED`.
    places: Vec<Option<usize>>,
    open: Vec<usize>,
    components: Vec<Component>,
}

const CLOSED: usize = usize::MAX;

/// Each component comes after those that it has an edge to.
pub fn components(edges: &[Vec<usize>]) -> Vec<Component> {
    let places = vec![None; edges.len()];
    let mut search = Search { edges, places, open: Vec::new(), components: Vec::new() };
    for node in 0..edges.len() {
        search.visit(node);
    }
    search.components
}

impl Search<'_> {
    /// Returns the earliest place in `open` that the node leads to.
    fn visit(&mut self, node: usize) -> usize {
        if let Some(place) = self.places[node] {
            return place;
        }
        let (place, edges) = (self.open.len(), &self.edges[node]);
        self.places[node] = Some(place);
        self.open.push(node);
        let earliest = with_stack(|| edges.iter().map(|&next| self.visit(next)).min());
        let earliest = earliest.unwrap_or(CLOSED);
        if earliest < place {
            return earliest;
        }
        let members = self.open.split_off(place);
        for &member in &members {
            self.places[member] = Some(CLOSED);
        }
        self.components.push(Component { members, is_recursive: earliest == place });
        CLOSED
    }
}
