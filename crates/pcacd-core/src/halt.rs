//! How long work learns that it must stop.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// Asked often, from any thread. Once it is due it stays so. The default is never due.
#[derive(Clone, Default)]
pub struct Halt(Option<Arc<dyn Fn() -> bool + Send + Sync + RefUnwindSafe>>);

impl Halt {
    /// Due as soon as `is_due` says so.
    pub fn when(is_due: impl Fn() -> bool + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self(Some(Arc::new(is_due)))
    }

    /// The same if it is `heeded`, and otherwise one that is never due.
    pub(crate) fn only_if(&self, heeded: bool) -> Self {
        Self(self.0.clone().filter(|_| heeded))
    }

    /// Whether to stop.
    pub fn is_due(&self) -> bool {
        self.0.as_ref().is_some_and(|is_due| is_due())
    }
}

impl fmt::Debug for Halt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Halt").field(&self.is_due()).finish()
    }
}
