//! Refuses the sizes and counts that the numbers alone rule out.

use pcacd_core::{Graph, Message, Steering, message, phrase};
use pcacd_io::{Network, counted, figure, printable, quoted};

use crate::error::Fault;
use crate::options::Options;

pub(super) fn check(
    network: &Network,
    options: &Options,
    steering: &Steering,
) -> Result<(), Fault> {
    let refusal = of_sizes(network, options, steering)
        .or_else(|| of_count(network.graph(), options, steering));
    refusal.map_or(Ok(()), |own| Err(Fault::usage(own)))
}

fn of_sizes(network: &Network, options: &Options, steering: &Steering) -> Option<Message> {
    let sizes = &steering.sizes;
    let spell = |size: f64| match sizes.has_weights() {
        true => format!("a weight of {}", figure(size)),
        false => counted(size as usize, "node"),
    };
    let exceeded = |size: f64| {
        let bounds = [("max_size", options.max_size), ("split_until", options.split_until)];
        let bound = bounds
            .into_iter()
            .find(|own| own.1.is_some_and(|most| !sizes.fits(size, most.get() as f64)));
        bound.map(|own| Message::option(own.0, None))
    };
    let (node, fixed) = (sizes.heaviest(), steering.fixed().largest(sizes));
    let largest = || sizes.of_each(steering.strays().components()).into_iter().fold(0.0, f64::max);
    if let Some(option) = exceeded(sizes.of(node)) {
        Some(message!(
            impossible_sizes,
            "node {node} alone has {size}; raise {option} to that",
            node = printable(&quoted(network.names().nth(node)?)),
            size = spell(sizes.of(node)),
            option
        ))
    } else if let Some(option) = exceeded(fixed) {
        Some(message!(
            impossible_sizes,
            "a group of [--fixed] has {fixed}, and stays whole; raise {option} to that",
            fixed = spell(fixed),
            option
        ))
    } else if !sizes.fits(options.min_size?.get() as f64, largest()) {
        Some(message!(
            impossible_sizes,
            "the largest component has only {nodes}; lower [--min-size]",
            nodes = spell(largest())
        ))
    } else {
        (!sizes.can_hold(largest())).then(|| {
            message!(
                impossible_sizes,
                "the largest component, with {size}, makes no whole number of communities within [--min-size] and \
                 [--max-size]; move the two further apart",
                size = spell(largest())
            )
        })
    }
}

fn of_count(graph: &Graph, options: &Options, steering: &Steering) -> Option<Message> {
    let count = options.exact_count().or(steering.zoning.map(|own| own.count))?;
    let is_apart = options.exact && steering.counts_apart(graph, count);
    let counts = if is_apart { steering.main_counts(graph) } else { steering.counts(graph) };
    if counts.contains(&count) {
        return None;
    }
    let (least, most) = counts.into_inner();
    let why = match options.fixed {
        _ if is_apart => phrase!(
            "below {all} they are counted apart from {strays}",
            all = steering.counts(graph).start(),
            strays = counted(steering.strays().count(), "stray component")
        ),
        Some(_) if count > most => {
            phrase!("a fixed group is one community, and any other node at most one")
        }
        Some(_) => {
            phrase!("a fixed group is one community, and a component without one needs another")
        }
        None if !options.exact && count < least => phrase!(
            "a zone is connected, so each of the graph's {least} components needs its own; ask for more zones, or \
             remove the small components from the graph",
            least
        ),
        None => phrase!(
            "the graph has {components} and {nodes}",
            components = counted(least, "component"),
            nodes = counted(most, "node")
        ),
    };
    Some(message!(
        impossible_count,
        "with {option}, [--communities] must be from {least} to {most}, not {count}: {why}",
        option = Message::option(if options.exact { "exact" } else { "balance" }, None),
        least,
        most,
        count,
        why
    ))
}
