//! The answer in plain sentences, which the report opens with.

use pcacd_core::Chance;

use crate::error::counted;
use crate::write::record::Record;

impl<R, I> Record<R, I> {
    /// A solution's number of communities, with the whole components among them counted apart.
    #[doc(hidden)]
    pub fn count(&self, id: usize) -> String {
        let solution = &self.solutions[id];
        let communities = counted(solution.communities, "community");
        match solution.whole_components.unwrap_or(0) {
            0 => communities,
            whole if whole == solution.communities => {
                format!("{communities}, each a separate component")
            }
            1 => format!("{communities}, 1 of them a separate component"),
            whole => format!("{communities}, {whole} of them separate components"),
        }
    }

    /// What the test against chance showed, in a sentence.
    #[doc(hidden)]
    pub fn verdict(&self) -> String {
        let Some(chance) = self.chance else {
            return match (self.provisional, self.clear_communities) {
                (true, _) => "The search was stopped too soon to say anything about the network.",
                (_, true) => "The network was not tested against chance.",
                (_, false) => "No division of this network stands out clearly from chance.",
            }
            .into();
        };
        let finding = if self.clear_communities {
            "has more structure than chance gives"
        } else {
            "shows no clear communities"
        };
        let Chance { observed, modularity, deviation, .. } = chance;
        let spread = if deviation < 5e-4 { String::new() } else { format!(" ± {deviation:.3}") };
        let own = if self.is("time") { " in its slices (less the cost of switches)" } else { "" };
        format!(
            "This network {finding}: modularity {observed:.3}{own}, against {modularity:.3}{spread} with its links shuffled{}.",
            self.shuffling()
        )
    }

    fn is(&self, kind: &str) -> bool {
        self.graph.kind.iter().any(|own| own == kind)
    }

    /// What the shuffling kept, where that is not just each node's degree.
    fn shuffling(&self) -> String {
        let listed = |lead: &str, phrases: &[(&str, &str)]| {
            let own = phrases.iter().filter(|phrase| self.is(phrase.0)).map(|phrase| phrase.1);
            let own = Vec::from_iter(own).join(" and ");
            if own.is_empty() { own } else { format!("{lead} {own}") }
        };
        if self.is("cpm") {
            return ", keeping only their number".to_owned()
                + &listed(" of", &[("signed", "each sign")]);
        }
        let kept = [
            ("directed", "each node's in- and out-degree"),
            ("bipartite", "the two sides"),
            ("signed", "the signs"),
        ];
        listed(" within each", &[("layers", "layer"), ("time", "slice")])
            + &listed(", keeping", &kept)
    }

    pub(super) fn headline(&self) -> String {
        let span = |slices| format!("Across {} of time, ", counted(slices, "slice"));
        let (count, span) = (self.count(self.chosen), self.graph.slices.map(span));
        match (self.provisional, self.clear_communities) {
            (true, _) => {
                format!("No answer yet: the search was cut short at a first guess of {count}.")
            }
            (_, false) => format!(
                "This network has no clear communities; do not rely on its division into {count}."
            ),
            (_, true) => {
                let chosen = &self.solutions[self.chosen];
                let this = span.map_or("This".into(), |span| span + "this");
                let divides = if chosen.exact { "was divided, as asked," } else { "divides" };
                let sharing = |nodes| match nodes {
                    0 => ", with no node in more than one".into(),
                    _ => format!(", with {} in more than one", counted(nodes, "node")),
                };
                let shared = chosen.shared_nodes.map(sharing).unwrap_or_default();
                format!("{this} network {divides} into {count}{shared}.")
            }
        }
    }
}
