//! The answer in plain sentences, which the terminal and the report open with.

use pcacd_core::{Chance, Verdict};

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

    /// The verdict, and what it means. A record of an earlier release has none.
    #[doc(hidden)]
    pub fn verdict_in_words(&self) -> Option<String> {
        let (word, meaning) = match self.verdict? {
            Verdict::Separate => {
                ("separate", "There are groups with gaps between them, at some scale.")
            }
            Verdict::Gradual => (
                "gradual",
                "No gap between groups was found, so the communities may be cuts through a continuum.",
            ),
            Verdict::Chance => ("chance", "The communities may mean nothing."),
            _ if self.chance.is_some() => (
                "untested",
                "Too few scales were searched, or sizes were limited, so no gaps were looked for.",
            ),
            _ => ("untested", "Nothing is known of whether the communities are real."),
        };
        Some(format!("Verdict: {word}. {meaning}"))
    }

    /// What the test against chance showed, in a sentence.
    #[doc(hidden)]
    pub fn against_chance(&self) -> String {
        let Some(chance) = self.chance else {
            return match (self.provisional, self.clear_communities) {
                (true, _) => "The search was stopped too soon to say anything about the network.",
                (_, true) => "The network was not tested against chance.",
                (_, false) => "No division of this network stands out clearly from chance.",
            }
            .into();
        };
        let subject = match self.graph.stray_components {
            Some(strays) => {
                format!("Apart from {}, this network", counted(strays, "stray component"))
            }
            None => "This network".into(),
        };
        let finding = if self.clear_communities {
            "has more structure than chance gives"
        } else {
            "shows no clear communities"
        };
        // These are modularities, but of no solution, so that word would invite a wrong quotation.
        let Chance { observed, modularity, deviation, .. } = chance;
        let spread = if deviation < 5e-4 { String::new() } else { format!(" ± {deviation:.3}") };
        format!(
            "{subject} {finding}: in a quick test it scored {observed:.3}, against {modularity:.3}{spread} with its links shuffled{}.",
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
                let (divides, caveat) = match self.verdict {
                    _ if chosen.exact => ("was divided, as asked,", ""),
                    Some(Verdict::Gradual) => ("can be cut", ", but no gap between them was found"),
                    _ => ("divides", ""),
                };
                let sharing = |nodes| match nodes {
                    0 => ", with no node in more than one".into(),
                    _ => format!(", with {} in more than one", counted(nodes, "node")),
                };
                let shared = chosen.shared_nodes.map(sharing).unwrap_or_default();
                format!("{this} network {divides} into {count}{shared}{caveat}.")
            }
        }
    }
}
