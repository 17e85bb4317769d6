//! Programs written against the second release (commit 199b510). Between them they use every public
//! item that it added. They stand for its users, so they are never edited.

mod core_items;
mod io_items;
mod island_items;
mod library_items;
mod record_items;

use pcacd::{Edge, Network, Options, ReadOptions};

/// Three cliques of five nodes, joined in a ring.
fn pairs() -> Vec<(u32, u32)> {
    let inside = (0..15u32).flat_map(|a| (a / 5 * 5..a).map(move |b| (a, b)));
    inside.chain([(4, 5), (9, 10), (14, 0)]).collect()
}

fn cliques() -> Network {
    Network::from_edges(pairs()).unwrap()
}

fn clique_labels() -> Vec<u32> {
    (0..15).map(|node| node / 5).collect()
}

/// The cliques in two layers and two years, with hostile ties between them.
fn feuds(coupling: (f64, f64)) -> Network {
    let mut options = ReadOptions::default();
    (options.signed, options.coupling) = (true, Some(coupling));
    let edges = [("work", 2020), ("home", 2021)].into_iter().flat_map(|(layer, year)| {
        pairs().into_iter().map(move |(a, b)| {
            Edge::new(a, b).weight(if a / 5 == b / 5 { 1.0 } else { -1.0 }).layer(layer).time(year)
        })
    });
    Network::from_list(edges, &options).unwrap()
}

fn brief(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    (options.population, options.generations) = (Some(8), Some(2));
    change(&mut options);
    options
}

fn is_near(a: f64, b: f64) -> bool {
    (a - b).abs() < 1e-9
}

/// Compiles only if each type has the traits. Those of `plain` are the ones that the compiler gives.
macro_rules! has {
    (plain $($type:ty),+: $($traits:tt)+) => {{
        use std::panic::{RefUnwindSafe, UnwindSafe};
        $crate::has!($($type),+: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + $($traits)+)
    }};
    ($($type:ty),+: $($traits:tt)+) => {{
        fn holds<T: $($traits)+>() {}
        $(holds::<$type>();)+
    }};
}
pub(crate) use has;
