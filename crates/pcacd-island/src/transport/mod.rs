//! What carries letters between islands: threads or MPI, behind one [`Link`](link::Link).

pub(crate) mod clock;
pub(crate) mod launcher;
pub(crate) mod letter;
pub(crate) mod link;
#[cfg(feature = "mpi")]
pub(crate) mod mpi;
pub(crate) mod neighbours;
pub(crate) mod post;
pub(crate) mod threads;
pub(crate) mod wire;
