//! What carries letters between islands: threads or MPI, behind one [`Link`](link::Link).

pub(crate) mod clock;
pub(crate) mod link;
#[cfg(feature = "mpi")]
pub(crate) mod mpi;
pub(crate) mod wire;
