//! `summary.csv` and `links.csv`: each level's communities, and the edges between them.

use std::ops::Range;

use pcacd_core::{Bundle, Link, Partition, Quotient, Sizes, parallel};

use super::attributes;
use super::files::{ATTRIBUTES, LINKS, Rendered, SUMMARY};
use super::portrait::{LEADERS, Portrait};
use super::record::Record;
use super::tables::{Row, Speller};
use super::telling::{TELLINGS, describe, tellings};
use crate::Network;

/// The communities whose descriptions the record holds, for the terminal.
const DESCRIBED: usize = 8;

/// Spelling a row of `summary.csv` takes about as long as reading this number of arcs.
const ROW_COST: usize = 64;

/// What the rows of all levels share.
struct Tables<'a> {
    network: &'a Network,
    levels: &'a [Partition],
    /// Where loads matter.
    sizes: Option<&'a Sizes>,
    speller: Speller,
    has_labels: bool,
    can_tell: bool,
}

impl<R, I> Record<R, I> {
    /// Adds both tables of its `levels`, and the attributes that they rest on. Zones stand as the only level.
    #[doc(hidden)]
    pub fn summarise(
        &mut self,
        network: &Network,
        (levels, sizes): (&[Partition], &Sizes),
        raw_names: bool,
        rendered: &mut Rendered,
    ) {
        let graph = network.graph();
        let tables = Tables {
            network,
            levels,
            sizes: Some(sizes).filter(|own| own.has_weights() || self.zones.is_some()),
            speller: Speller::new(&network.names, raw_names),
            has_labels: !self.labels.is_empty(),
            can_tell: network.attributes.iter().any(|own| own.can_tell()),
        };
        let counts = Vec::from_iter(levels.iter().map(Partition::communities));
        let portraits = Portrait::all(graph, &Vec::from_iter(levels), &counts);
        let hostile = if graph.kind().signed { ",hostile_weight" } else { "" };
        let (mut summary, mut links) =
            (tables.heading(), Vec::from(format!("level,source,target,weight,edges{hostile}\n")));
        for (place, portrait) in portraits.into_iter().enumerate() {
            let spell = |some: &[Link]| tables.links(place, some);
            let quotient = Quotient::new(graph, &levels[place], spell, |text| links.extend(text));
            let labels = self.levels.get(place).map_or(&self.labels, |own| &own.labels);
            let first = tables.communities(place, labels, (&quotient, &portrait), &mut summary);
            if place == self.chosen_level().unwrap_or(0) && first.iter().any(|own| !own.is_empty())
            {
                self.descriptions = first;
            }
        }
        rendered.extend([(SUMMARY, summary), (LINKS, links)]);
        if !network.attributes.is_empty() {
            rendered.insert(ATTRIBUTES, attributes::render(&network.attributes));
        }
    }
}

impl Tables<'_> {
    fn leaders(&self) -> usize {
        LEADERS * if self.network.graph().kind().bipartite { 2 } else { 1 }
    }

    fn heading(&self) -> Vec<u8> {
        let kind = self.network.graph().kind();
        let columns = [
            (true, "level,community,parent,size"),
            (self.sizes.is_some(), ",load"),
            (kind.bipartite, ",side_1,side_2"),
            (kind.time && !kind.bipartite, ",nodes"),
            (true, ",weight,edges"),
            (kind.signed, ",hostile_weight"),
            (true, ",cut_weight,cut_edges"),
            (kind.signed, ",hostile_cut_weight"),
            (true, ",conductance"),
            (self.has_labels, ",label"),
        ];
        let mut text = String::from_iter(columns.into_iter().filter(|own| own.0).map(|own| own.1));
        text.extend((1..=self.leaders()).map(|n| format!(",leader_{n}")));
        if self.can_tell {
            text += ",description";
            text.extend(
                (1..=TELLINGS)
                    .map(|n| format!(",attribute_{n},value_{n},known_{n},inside_{n},outside_{n}")),
            );
        }
        (text + "\n").into()
    }

    fn bundle(&self, row: &mut Row, Bundle { edges, friendly, hostile }: Bundle) {
        row.number(friendly - hostile).count(edges);
        if self.network.graph().kind().signed {
            row.number(hostile);
        }
    }

    /// Adds the rows of the level at this `place` to the `table`, and gives the first few descriptions.
    fn communities(
        &self,
        place: usize,
        labels: &[String],
        (quotient, portrait): (&Quotient, &Portrait),
        table: &mut Vec<u8>,
    ) -> Vec<String> {
        let (network, partition) = (self.network, &self.levels[place]);
        let parents = self.levels[..place].last().map(|coarser| partition.parents(coarser));
        let told = self.can_tell.then(|| {
            tellings(
                &network.attributes,
                &partition.rosters(),
                network.graph().slices(),
                partition.communities(),
            )
        });
        let loads = self.sizes.map(|own| own.of_each(partition));
        let sides = self.leaders() / LEADERS;
        let spell = |community: usize, text: &mut Vec<u8>| {
            let (mut row, size) = (self.speller.row(text), partition.sizes()[community]);
            row.count(place as u64 + 1).count(community as u64);
            match &parents {
                Some(parents) => row.count(parents[community]).count(size),
                None => row.text("").count(size),
            };
            loads.iter().for_each(|own| _ = row.number(own[community]));
            for &nodes in portrait.members.get(community).map_or(&[][..], |own| &own[..sides]) {
                row.count(nodes);
            }
            let (inside, cut) = (quotient.inside[community], quotient.cuts[community]);
            [inside, cut].into_iter().for_each(|bundle| self.bundle(&mut row, bundle));
            row.number(if cut.friendly > 0.0 {
                cut.friendly / (cut.friendly + 2.0 * inside.friendly)
            } else {
                0.0
            });
            if self.has_labels {
                row.text(labels.get(community).map_or("", String::as_str));
            }
            for leader in (0..self.leaders()).map(|rank| portrait.leaders[community].get(rank)) {
                row.text(leader.map_or("", |&node| network.names.get(node as usize)));
            }
            if let Some(told) = told.as_ref().map(|all| &all[community]) {
                row.text(&describe(told));
                for own in told {
                    row.text(&own.attribute.name).text(own.value.unwrap_or_default());
                    row.count(own.known).number(own.inside).number(own.outside);
                }
                (0..5 * (TELLINGS - told.len())).for_each(|_| _ = row.text(""));
            }
            row.end();
        };
        let block = |some: Range<usize>| {
            let mut text = Vec::new();
            some.for_each(|own| spell(own, &mut text));
            text
        };
        let rows = partition.communities();
        parallel::in_order(parallel::blocks(rows, ROW_COST * rows), block, |text| {
            table.extend(text)
        });
        told.iter().flatten().take(DESCRIBED).map(|own| describe(own)).collect()
    }

    fn links(&self, place: usize, links: &[Link]) -> Vec<u8> {
        let mut text = Vec::new();
        for &([source, target], bundle) in links {
            let mut row = self.speller.row(&mut text);
            self.bundle(row.count(place as u64 + 1).count(source).count(target), bundle);
            row.end();
        }
        text
    }
}
