//! Programs written against the first release (commit fd78513). Between them they use every public
//! item of its three libraries. They stand for its users, so they are never edited.

mod core_items;
mod io_items;
mod island_items;
mod own_search;

use pcacd_core::{Graph, Repeats};

/// Three cliques of five nodes, joined in a ring.
fn cliques() -> Graph {
    let inside = (0..15u32).flat_map(|a| (a / 5 * 5..a).map(move |b| [a, b]));
    let edges: Vec<_> = inside.chain([[4, 5], [9, 10], [14, 0]]).collect();
    Graph::unweighted(15, edges, Repeats::Once).unwrap()
}

fn clique_labels() -> Vec<u32> {
    (0..15).map(|node| node / 5).collect()
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-12
}

/// Compiles only if the type has the traits.
macro_rules! has {
    ($type:ty: $($traits:tt)+) => {{
        fn holds<T: $($traits)+>() {}
        holds::<$type>();
    }};
}
pub(crate) use has;
