//! An attribute as the nodes' weights.

use pcacd_core::phrase;

use crate::error::{Error, counted, fault, quoted};
use crate::{Format, Network};

/// The name of one of the weights that a METIS file gives each vertex, counted from 0.
pub(crate) fn vertex_weight(number: usize) -> String {
    if number == 0 { "vertex_weight".into() } else { format!("vertex_weight_{}", number + 1) }
}

impl Network {
    /// By node, the numbers of the attribute of this `name`. None is below 0, and some are above.
    #[doc(hidden)]
    pub fn node_weights(&self, name: &str) -> Result<Vec<f64>, Error> {
        let is_own =
            name == "file" && self.format() == Format::Metis && self.attribute(name).is_none();
        if is_own && let Some(cause) = self.lack_of_one_weight() {
            return Err(fault!(
                bad_node_weights,
                "[--node-weights file] needs one weight for each vertex, but {cause}",
                cause
            )
            .in_file(&self.path));
        }
        let name = if is_own { vertex_weight(0) } else { name.into() };
        let attribute = &self.attributes[self.place_of(&name, "node_weights")?];
        let number = |node: usize| {
            let spelt = || attribute.of(node)?.trim().parse().ok();
            attribute.numbers.get(node).copied().or_else(spelt).unwrap_or(f64::NAN)
        };
        let weights = Vec::from_iter((0..self.names.len()).map(number));
        let mut bad =
            (0..weights.len()).filter(|&node| !(0.0..f64::INFINITY).contains(&weights[node]));
        let (name, total) = (quoted(&attribute.name), weights.iter().sum::<f64>());
        let fault = match bad.next() {
            Some(node) => fault!(
                bad_node_weights,
                "node {node} has {value} for {name}{others}; [--node-weights] needs a number of 0 or more for every \
                 node, so give 0 to those that carry nothing",
                node = quoted(self.names.get(node)),
                value = attribute
                    .of(node)
                    .filter(|own| !own.is_empty())
                    .map_or("no value".into(), quoted),
                name,
                others = Some(bad.count()).filter(|&count| count > 0).map(|count| phrase!(
                    ", and {nodes} cannot be used either",
                    nodes = counted(count, "other node")
                ))
            ),
            None if total == 0.0 => fault!(
                bad_node_weights,
                "{name} is 0 for every node; name another attribute with [--node-weights], or drop that to count nodes",
                name
            ),
            None if !(1e-100..1e100).contains(&total) => fault!(
                bad_node_weights,
                "{name} adds up to a number outside 1e-100 to 1e100; multiply it by a common factor",
                name
            ),
            None => return Ok(weights),
        };
        Err(fault
            .in_file(self.input.options.nodes.as_deref().filter(|_| !is_own).unwrap_or(&self.path)))
    }

    fn lack_of_one_weight(&self) -> Option<pcacd_core::Message> {
        match [0, 1].map(|number| self.attribute(&vertex_weight(number)).is_some()) {
            [false, _] => Some(phrase!("the header's fmt gives none; drop it to count nodes")),
            [_, true] => Some(phrase!(
                "it has several; name one, as with [--node-weights vertex_weight] or [--node-weights vertex_weight_2]"
            )),
            _ => None,
        }
    }
}
