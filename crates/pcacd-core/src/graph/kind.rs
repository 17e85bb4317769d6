//! The kinds of network, and which of them go together.

use serde::{Deserialize, Serialize};

use crate::{Message, message, phrase};

/// How a network differs from a plain one, under the names of the command line's flags.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Kind {
    /// Edges run from their first node to their second.
    pub directed: bool,
    /// Edges run between two sides.
    pub bipartite: bool,
    /// Negative weights are hostile ties.
    pub signed: bool,
    /// The constant Potts model replaces the null model based on degrees.
    pub cpm: bool,
    /// Each layer has its own null model.
    pub layers: bool,
    /// A node has a community in each slice of time.
    pub time: bool,
}

impl Kind {
    /// Whether none of its flags is set.
    pub fn is_plain(self) -> bool {
        self == Self::default()
    }

    /// The ways in which it differs, as `graph.kind` of a result lists them.
    pub fn names(self) -> Vec<&'static str> {
        let named = [
            (self.directed, "directed"),
            (self.bipartite, "bipartite"),
            (self.signed, "signed"),
            (self.cpm, "cpm"),
            (self.layers, "layers"),
            (self.time, "time"),
        ];
        named.into_iter().filter_map(|(is_set, name)| is_set.then_some(name)).collect()
    }

    /// The flags that ask for it, without their columns.
    #[doc(hidden)]
    pub fn flags(self) -> Message {
        let flag = |name| {
            if name == "cpm" { phrase!("[--quality cpm]") } else { Message::option(name, None) }
        };
        Message::join(self.names().into_iter().map(flag), " and ")
    }

    /// Why no formula covers this kind, with the remedy.
    #[doc(hidden)]
    pub fn conflict(self) -> Option<Message> {
        let beside_cpm = Self { directed: false, signed: false, cpm: false, ..self };
        if self.directed && self.bipartite {
            return Some(message!(
                conflicting_options,
                "[--directed] does not go with [--bipartite], whose edges already run from one side to the \
                 other; drop one"
            ));
        }
        (self.cpm && !beside_cpm.is_plain()).then(|| {
            message!(
                conflicting_options,
                "[--quality cpm] does not go with {others}, since it treats all pairs of nodes alike; it goes \
                 with [--directed] and [--signed]",
                others = beside_cpm.flags()
            )
        })
    }

    /// Whether the two ends of a tie play different parts.
    pub(crate) fn is_oriented(self) -> bool {
        self.directed || self.bipartite
    }
}
